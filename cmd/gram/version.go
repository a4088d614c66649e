package main

import (
	"cmp"
	"flag"
	"runtime"
	"runtime/debug"
)

var versionCommand = command{
	name:    "version",
	summary: "print the version of gram",
	help: `
Version prints the version of gram, and of the Go that built it.

Examples:
  gram version`,
	setup: func(s *session, _ *flag.FlagSet) func([]string) error {
		return func([]string) error {
			var version string
			if info, ok := debug.ReadBuildInfo(); ok {
				version = info.Main.Version
			}
			s.out().linef("gram version %s %s %s/%s", cmp.Or(version, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return nil
		}
	},
}
