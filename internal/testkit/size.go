package testkit

import "testing"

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
