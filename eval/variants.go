package eval

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/tree/flat"
)

// A DecodeOption changes how [Decode] works. The zero DecodeOption changes nothing.
type DecodeOption struct {
	iface reflect.Type
	types map[string]reflect.Type
}

// Variants tells [Decode] which type to make for the interface I at each kind of
// node. The keys are labels, rules and tokens, as for actions. Of the values only
// the types matter:
//
//	eval.Variants(map[string]Expr{"add": &Add{}, "Call": &Call{}, "number": Number(0)})
func Variants[I any](byKey map[string]I) DecodeOption {
	opt := DecodeOption{reflect.TypeFor[I](), make(map[string]reflect.Type, len(byKey))}
	for key, v := range byKey {
		opt.types[key] = reflect.TypeOf(v)
	}
	return opt
}

type variant struct {
	typ reflect.Type
	how reach
}

func (d *decoder) register(opts []DecodeOption) error {
	d.variants = map[reflect.Type][]variant{}
	for _, opt := range opts {
		if opt.iface != nil && opt.iface.Kind() != reflect.Interface {
			return fmt.Errorf("eval: Variants needs a map whose values are of an interface type, not %s", opt.iface)
		}
		for _, key := range slices.Sorted(maps.Keys(opt.types)) {
			if problem := d.addVariant(opt.iface, key, opt.types[key]); problem != "" {
				return fmt.Errorf("eval: the variants of %s: %s", opt.iface, problem)
			}
		}
	}
	return nil
}

func (d *decoder) addVariant(iface reflect.Type, key string, t reflect.Type) (problem string) {
	kinds, how := d.kindsOf(key)
	if kinds == nil {
		return d.unknown(key)
	}
	if t == nil || pointee(t).Kind() == reflect.Interface {
		return fmt.Sprintf("%q has no concrete type; give it a value such as &T{}", key)
	}
	if d.variants[iface] == nil {
		d.variants[iface] = make([]variant, len(d.Shapes.Kinds))
	}
	for _, k := range kinds {
		if v := &d.variants[iface][k]; how >= v.how {
			*v = variant{t, how}
		}
	}
	return ""
}

// variant returns the type to make for an interface at a node, or nil.
func (d *decoder) variant(iface reflect.Type, id flat.NodeID) reflect.Type {
	if byKind := d.variants[iface]; byKind != nil {
		return byKind[d.kind(id)].typ
	}
	return nil
}

// choice fills an interface.
func (d *decoder) choice(t task) error {
	typ := d.variant(t.dst.Type(), t.node)
	if typ == nil {
		return d.lookThrough(t, func() error {
			return fmt.Errorf("%s has no variant for %s; add one with eval.Variants", t.dst.Type(), d.describe(d.kind(t.node)))
		})
	}
	if typ.Kind() == reflect.Pointer {
		v := reflect.New(typ.Elem())
		t.dst.Set(v.Convert(typ))
		d.add(t.with(t.node, v.Elem()))
		return nil
	}
	// The interface holds a copy, so it is set once the value is whole.
	v := reflect.New(typ).Elem()
	d.add(t.with(t.node, v))
	t.then = func() error {
		t.dst.Set(v)
		return nil
	}
	d.add(t)
	return nil
}
