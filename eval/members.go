package eval

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A member is a field of a struct, with what its tag says.
type member struct {
	name   string // for messages, such as "Server.Port"
	index  []int
	typ    reflect.Type
	field  string // of the grammar
	tagged bool   // field comes from the tag

	unquote, label, text bool
}

// members lists the exported fields of a struct, with those of embedded structs.
func members(t reflect.Type) ([]member, error) { return appendMembers(nil, t, nil, t.Name()) }

func appendMembers(list []member, t reflect.Type, path []int, owner string) (_ []member, err error) {
	for f := range t.Fields() {
		index, tag := slices.Concat(path, f.Index), f.Tag.Get("gram")
		switch {
		case tag == "-":
		case f.Anonymous && tag == "" && isRecord(f.Type):
			if list, err = appendMembers(list, f.Type, index, owner); err != nil {
				return nil, err
			}
		case f.IsExported():
			m := member{name: strings.TrimPrefix(owner+"."+f.Name, "."), index: index, typ: f.Type}
			if err := m.readTag(f.Name, tag); err != nil {
				return nil, err
			}
			list = append(list, m)
		case tag != "":
			return nil, fmt.Errorf("field %s has a tag but is not exported; give it a capital letter", f.Name)
		}
	}
	return list, nil
}

func (m *member) readTag(name, tag string) error {
	field, options, _ := strings.Cut(tag, ",")
	m.field, m.tagged = cmp.Or(field, name), field != ""
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "":
		case "unquote":
			m.unquote = true
		case "label":
			m.label = true
		case "text":
			m.text = true
		default:
			return fmt.Errorf("field %s has the unknown option %q in its tag; use unquote, label or text", m.name, option)
		}
	}
	if (m.label || m.text) && converterOf(m.typ) == nil {
		return fmt.Errorf("field %s is a %s, which cannot be made from text; make it a string", m.name, m.typ)
	}
	return nil
}

// isRecord reports whether t is a struct that is filled field by field.
func isRecord(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != positionType && t != tokenType && t != nodeType && converterOf(t) == nil
}
