package eval

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A DecodeOption changes how [Decode] or a [Decoder] works. The zero DecodeOption
// changes nothing.
type DecodeOption struct {
	iface  reflect.Type
	types  []keyedType // in a fixed order
	byName bool        // the keys are the names of the types
	set    func(dst, v reflect.Value)

	token   string
	unquote func(string) (string, error)
}

type keyedType struct {
	key string
	typ reflect.Type
}

// plansLike reports whether two options lead to the same plans. A function given to
// Unquote is no part of a plan.
func (o DecodeOption) plansLike(other DecodeOption) bool {
	if len(o.types) > 0 && len(other.types) > 0 && &o.types[0] == &other.types[0] { // made by one call
		return true
	}
	return o.iface == other.iface && o.byName == other.byName && o.token == other.token && (o.unquote == nil) == (other.unquote == nil) && slices.Equal(o.types, other.types)
}

// Variants says which type to make for the interface I at each kind of node. The
// keys are labels, rules and tokens, as for actions. Of the values only the types
// matter:
//
//	eval.Variants(map[string]Expr{"add": &Add{}, "Call": &Call{}, "number": Number(0)})
func Variants[I any](byKey map[string]I) DecodeOption {
	opt := DecodeOption{iface: reflect.TypeFor[I](), types: make([]keyedType, 0, len(byKey)), set: setInterface[I]}
	for key, v := range byKey {
		opt.types = append(opt.types, keyedType{key, reflect.TypeOf(v)})
	}
	slices.SortFunc(opt.types, func(a, b keyedType) int { return cmp.Compare(a.key, b.key) })
	return opt
}

// VariantsByName is like [Variants] where each type, or the type that it points to, has
// the name of its label, rule or token, ignoring case. The two may be used together.
//
//	eval.VariantsByName[Expr](&Add{}, &Call{}, Number(0))
func VariantsByName[I any](values ...I) DecodeOption {
	opt := DecodeOption{iface: reflect.TypeFor[I](), types: make([]keyedType, len(values)), byName: true, set: setInterface[I]}
	for i, v := range values {
		if t := reflect.TypeOf(v); t == nil {
			opt.types[i].key = "nil"
		} else {
			opt.types[i] = keyedType{cmp.Or(t.Name(), pointee(t).Name(), t.String()), t}
		}
	}
	return opt
}

// setInterface is dst.Set(v), which would compare the methods of the two types each time.
func setInterface[I any](dst, v reflect.Value) {
	i, _ := v.Interface().(I) //nolint:modernize // for an interface type, TypeAssert compares the methods too
	set(dst, i)
}

// Unquote makes fn's result the text of each token of the given name, wherever a
// string or another scalar takes it. It needs no tag, and replaces the token's own
// rule for the tag gram:",unquote". A [gram.Token] and the tag gram:",text" still
// get the text as it was written.
//
//	eval.Unquote("string", strconv.Unquote)
func Unquote(token string, fn func(text string) (string, error)) DecodeOption {
	return DecodeOption{token: cmp.Or(token, `""`), unquote: fn}
}

type variant struct {
	id      int
	typ     reflect.Type
	pointee reflect.Type // if typ is a pointer
	named   bool         // typ is a pointer type with a name
	set     func(dst, v reflect.Value)
	how     reach
}

// register reads the options, and returns all that is wrong with them.
func (p *planner) register() (errs []error) {
	id := 0
	for i, opt := range p.options {
		switch {
		case opt.token != "":
			if err := p.addUnquoter(i); err != nil {
				errs = append(errs, err)
			}
		case opt.iface != nil && opt.iface.Kind() != reflect.Interface:
			errs = append(errs, fmt.Errorf("eval: Variants needs a map whose values are of an interface type, not %s", opt.iface))
		default:
			for _, t := range opt.types {
				if opt.byName {
					t.key = p.spelling(t.key)
				}
				if err := p.addVariant(opt.iface, t.key, variant{id: id, typ: t.typ, set: opt.set}); err != nil {
					errs = append(errs, opt.explain(t, err))
				}
				id++
			}
		}
	}
	return errs
}

// explain places an error about one of the types of o.
func (o DecodeOption) explain(t keyedType, err error) error {
	if o.byName && t.typ != nil {
		return fmt.Errorf("eval: the variants of %s: %w (VariantsByName goes by the name of the type; rename it, or give its key to eval.Variants)", o.iface, err)
	}
	return fmt.Errorf("eval: the variants of %s: %w", o.iface, err)
}

// spelling returns a name as the grammar has it, if only the case differs. A label
// comes before a rule, and a rule before a token.
func (p *planner) spelling(name string) string {
	if p.called[name] != nil {
		return name
	}
	for _, shape := range p.written.Shapes.Kinds {
		if strings.EqualFold(shape.Label, name) {
			return shape.Label
		}
	}
	for _, s := range slices.Backward(p.written.Symbols) {
		if strings.EqualFold(s.Name, name) {
			return s.Name
		}
	}
	return name
}

func (p *planner) addUnquoter(option int) error {
	opt := p.options[option]
	t, ok := p.written.Lookup(opt.token)
	switch {
	case opt.unquote == nil:
		return fmt.Errorf("eval: Unquote(%q) has a nil function; give it one", opt.token)
	case !ok || !p.IsTerminal(t):
		var names []string
		for _, s := range p.Symbols[:p.Terminals] {
			names = append(names, s.Name)
		}
		return fmt.Errorf("eval: Unquote: the grammar has no token named %q%s", opt.token, suggest(opt.token, names))
	case p.unquoters == nil:
		p.unquoters = make([]int, p.Terminals)
	}
	p.unquoters[t] = option + 1
	return nil
}

func (p *planner) addVariant(iface reflect.Type, key string, v variant) error {
	if v.typ == nil || pointee(v.typ).Kind() == reflect.Interface {
		return fmt.Errorf("%q has no concrete type; give it a value such as &T{}", key)
	}
	kinds, how := p.kindsOf(key)
	if rule, ok := p.written.Lookup(key); ok && (kinds == nil || how == byName) && p.Symbols[rule].Inline && p.hasUnlabelled(rule) {
		kinds, how = append(kinds, cfg.Kind(rule)), byName // its node can be restored
	}
	if kinds == nil {
		return fmt.Errorf("%s", p.unknown(key))
	}
	if p.variants[iface] == nil {
		p.variants[iface] = make([]*variant, len(p.Symbols))
	}
	v.how, v.named = how, v.typ.Name() != ""
	if v.typ.Kind() == reflect.Pointer {
		v.pointee = v.typ.Elem()
	}
	for _, k := range kinds {
		if old := p.variants[iface][k]; old == nil || how >= old.how {
			p.variants[iface][k] = &v
		}
	}
	return nil
}

// variantOf returns the type to make for an interface at a kind of node, or nil.
func (p *planner) variantOf(iface reflect.Type, k cfg.Kind) *variant {
	if byKind := p.variants[iface]; byKind != nil {
		return byKind[k]
	}
	return nil
}
