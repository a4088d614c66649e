package testkit

import (
	"os"
	"runtime/debug"
	"strconv"
	"testing"
)

// full reports whether the tests may take minutes and gigabytes, as they do in CI.
func full() bool { return os.Getenv("GRAM_FULL") != "" }

// Size returns n if GRAM_FULL is set, and otherwise a quarter of it. Under -short,
// which the race detector runs with, it returns a tenth.
func Size(n int) int {
	switch {
	case testing.Short():
		return n / 10
	case full():
		return n
	}
	return n / 4
}

// Heavy skips, under -short, a test that must do much work to reach a limit.
func Heavy(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too heavy for -short")
	}
}

// Huge skips a test that takes gigabytes or seconds to reach a limit, unless
// GRAM_FULL is set. It also skips where addresses have 32 bits.
func Huge(t testing.TB) {
	t.Helper()
	if !full() || strconv.IntSize == 32 {
		t.Skip("set GRAM_FULL=1 to run it, on a 64-bit machine")
	}
	t.Cleanup(debug.FreeOSMemory)
}
