package testkit

import (
	"os"
	"runtime/debug"
	"strconv"
	"testing"
)

// Size returns n, or a tenth of it under -short, which the race detector runs with.
func Size(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// Heavy skips, under -short, a test that must do much work to reach a limit.
func Heavy(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too heavy for -short")
	}
}

// Huge skips a test that takes gigabytes or many seconds to reach a limit, unless
// GRAM_HUGE is set. It also skips where addresses have 32 bits.
func Huge(t testing.TB) {
	t.Helper()
	if os.Getenv("GRAM_HUGE") == "" || strconv.IntSize == 32 {
		t.Skip("set GRAM_HUGE=1 to run it, on a 64-bit machine")
	}
	t.Cleanup(debug.FreeOSMemory)
}
