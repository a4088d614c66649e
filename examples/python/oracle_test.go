package python

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// An oracle is a running Python that answers with what ast.parse makes of a text.
type oracle struct {
	t      *testing.T
	stdlib string // the folder of its standard library
	in     io.Writer
	out    *json.Decoder
}

// findPython returns Python 3.12. Any other version has another grammar.
func findPython(t *testing.T) string {
	t.Helper()
	is312 := func(name string) bool {
		return exec.CommandContext(t.Context(), name, "-I", "-c", "import sys; sys.exit(sys.version_info[:2] != (3, 12))").Run() == nil
	}
	if name := os.Getenv("GRAM_PYTHON"); name != "" {
		require.True(t, is312(name), "GRAM_PYTHON is %s, which does not run as Python 3.12", name)
		return name
	}
	for _, name := range []string{"python3.12", "python3"} {
		if is312(name) {
			return name
		}
	}
	t.Skip("neither python3.12 nor python3 on PATH is Python 3.12; set GRAM_PYTHON to one that is")
	return ""
}

func newOracle(t *testing.T) *oracle {
	t.Helper()
	cmd := exec.Command(findPython(t), "-I", "testdata/oracle.py") //nolint:noctx // it ends with its input
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		assert.NoError(t, in.Close())
		assert.NoError(t, cmd.Wait())
	})
	o := &oracle{t: t, in: in, out: json.NewDecoder(out)}
	require.NoError(t, o.out.Decode(&o.stdlib))
	return o
}

// nodes counts the nodes of each kind in src. It returns nil if src is not Python.
func (o *oracle) nodes(src string) (count map[string]int) {
	o.t.Helper()
	_, err := fmt.Fprintln(o.in, base64.StdEncoding.EncodeToString([]byte(src)))
	require.NoError(o.t, err)
	require.NoError(o.t, o.out.Decode(&count))
	return count
}

func (o *oracle) valid(src string) bool { return o.nodes(src) != nil }
