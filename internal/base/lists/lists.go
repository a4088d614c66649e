// Package lists holds what package slices lacks.
package lists

// Map returns the results of f on the items of a list.
func Map[T, U any](list []T, f func(T) U) []U {
	results := make([]U, len(list))
	for i, item := range list {
		results[i] = f(item)
	}
	return results
}
