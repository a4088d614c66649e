// Package opaque lets the packages of this module reach the insides of public
// types without exporting anything.
//
// A public type embeds a [Box] under an unexported name. The box's methods are
// unexported too, so they are promoted to the public type but only this
// package can call them.
package opaque

// A Box holds the representation of a public type.
type Box[T any] struct{ v T }

func (b Box[T]) get() T   { return b.v }
func (b *Box[T]) set(v T) { b.v = v }

// New returns a box that holds v.
func New[T any](v T) Box[T] { return Box[T]{v} }

// Open returns what b holds. Unlike [Get] it is inlined.
func Open[T any](b Box[T]) T { return b.v }

// Get returns the representation of a public value.
func Get[T any, P interface{ get() T }](public P) T { return public.get() }

// Set replaces the representation of a public value.
func Set[T any, P interface{ set(T) }](public P, v T) { public.set(v) }

// Wrap returns the public value of type P that v represents.
func Wrap[P any, T any, PP interface {
	*P
	set(T)
}](v T) P {
	var public P
	PP(&public).set(v)
	return public
}

// WrapAll returns the public values for the given entries of a table.
func WrapAll[P any, T any, I ~int32, PP interface {
	*P
	set(T)
}](table []T, indices []I) []P {
	all := make([]P, len(indices))
	for i, index := range indices {
		PP(&all[i]).set(table[index])
	}
	return all
}
