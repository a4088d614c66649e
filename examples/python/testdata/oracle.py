"""Answers each line of input, a Python source in base64, with a line of JSON:
null if ast.parse rejects it, and otherwise how many nodes of each kind it has.
The first line of output is the folder of the standard library."""

import ast
import base64
import collections
import json
import sys
import sysconfig
import warnings

warnings.simplefilter("ignore")
print(json.dumps(sysconfig.get_path("stdlib")), flush=True)
for line in sys.stdin:
    try:
        tree = ast.parse(base64.b64decode(line))
    except (SyntaxError, ValueError):
        print("null", flush=True)
        continue
    print(json.dumps(collections.Counter(type(n).__name__ for n in ast.walk(tree))), flush=True)
