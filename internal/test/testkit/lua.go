package testkit

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// LuaFiles returns the library files of Debian's lua-penlight and luarocks, in a
// fixed order. It skips the test if they are not installed.
func LuaFiles(t testing.TB) []string {
	t.Helper()
	var files []string
	// The folders of the later versions of Lua hold only links to these.
	for _, dir := range []string{"/usr/share/lua/5.1/pl", "/usr/share/lua/5.1/luarocks"} {
		if _, err := os.Stat(dir); err != nil {
			t.Skipf("real Lua files come from Debian's lua-penlight and luarocks, which are not both installed: %v", err)
		}
		require.NoError(t, filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
			if filepath.Ext(name) == ".lua" {
				files = append(files, name)
			}
			return err
		}))
	}
	return files
}
