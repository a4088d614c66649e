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
	name     string // for messages, such as "Server.Port"
	index    []int
	indirect bool // the index passes through an embedded pointer
	typ      reflect.Type
	field    string // of the grammar
	tagged   bool   // field comes from the tag
	own      own
	textOptions
}

// An own is something that a member takes from the struct's own node.
type own uint8

const (
	notOwn own = iota
	ownLabel
	ownText
	ownComments
	ownEnd
	ownNode // as a gram.Position, gram.Token or gram.Node
)

// textOptions say how text becomes a value.
type textOptions struct {
	unquote bool
	join    bool // leave out what lies between tokens
	raw     bool // do not call the function given to Unquote
	flag    bool // a bool says whether there is any
}

// members lists the exported fields of a struct, with those of embedded structs. As
// in encoding/json, a field hides those of its name that lie deeper. An embedded
// pointer is a member itself if whole says so. The list holds all that have no error.
func members(t reflect.Type, whole func(reflect.StructField) bool) ([]member, []error) {
	w := memberWalk{owner: t.Name(), whole: whole}
	w.walk(t, member{}, []reflect.Type{t})
	hidden := func(m member) bool {
		return slices.ContainsFunc(w.found, func(o member) bool { return o.field == m.field && len(o.index) < len(m.index) })
	}
	return slices.DeleteFunc(slices.Clone(w.found), hidden), w.errs
}

type memberWalk struct {
	owner string
	whole func(reflect.StructField) bool
	found []member
	errs  []error
}

func (w *memberWalk) walk(t reflect.Type, outer member, open []reflect.Type) {
	for f := range t.Fields() {
		m := member{name: strings.TrimPrefix(w.owner+"."+f.Name, "."), index: slices.Concat(outer.index, f.Index), indirect: outer.indirect, typ: f.Type}
		tag := f.Tag.Get("gram")
		embedded := f.Anonymous && tag == ""
		pointer := embedded && f.Type.Kind() == reflect.Pointer && isRecord(f.Type.Elem())
		switch {
		case tag == "-":
		case embedded && isRecord(f.Type):
			w.walk(f.Type, m, open)
		case pointer && f.IsExported() && !w.whole(f):
			m.indirect = true
			if !slices.Contains(open, f.Type.Elem()) {
				w.walk(f.Type.Elem(), m, append(open, f.Type.Elem()))
			}
		case pointer && !f.IsExported():
			w.checkUnsettable(f)
		case f.IsExported():
			w.add(m, f.Name, tag)
		case tag != "":
			w.errs = append(w.errs, fmt.Errorf("field %s has a tag but is not exported; give it a capital letter", f.Name))
		}
	}
}

// checkUnsettable reports an embedded pointer that reflection cannot set, if the
// grammar has a value for a field behind it.
func (w *memberWalk) checkUnsettable(embedded reflect.StructField) {
	for f := range embedded.Type.Elem().Fields() {
		if f.IsExported() && f.Tag.Get("gram") != "-" && w.whole(f) {
			w.errs = append(w.errs, fmt.Errorf("field %s cannot be filled, since it is behind a pointer to %s, which is not exported; embed the struct itself, or export it", f.Name, embedded.Name))
			return
		}
	}
}

func (w *memberWalk) add(m member, name, tag string) {
	if err := m.readTag(name, tag); err != nil {
		w.errs = append(w.errs, err)
	} else {
		w.found = append(w.found, m)
	}
}

var tagOptions = []string{"unquote", "join", "label", "text", "end", "comments"}

func (m *member) readTag(name, tag string) error {
	field, options, _ := strings.Cut(tag, ",")
	m.field, m.tagged = cmp.Or(field, name), field != ""
	for option := range strings.SplitSeq(options, ",") {
		switch option {
		case "":
		case "unquote":
			m.unquote = true
		case "join":
			m.join = true
		case "label":
			m.own = ownLabel
		case "text":
			m.own, m.raw = ownText, true
		case "end":
			m.own = ownEnd
		case "comments":
			m.own = ownComments
		default:
			return fmt.Errorf("field %s has the unknown option %q in its tag%s", m.name, option, cmp.Or(suggest(option, tagOptions), "; use one of "+strings.Join(tagOptions, ", ")))
		}
	}
	switch {
	case (m.own == ownLabel || m.own == ownText) && converterOf(m.typ) == nil:
		return fmt.Errorf("field %s is a %s, which cannot be made from text; make it a string", m.name, m.typ)
	case m.own == ownEnd && pointee(m.typ) != positionType:
		return fmt.Errorf("field %s is a %s, which cannot take an end; make it a gram.Position", m.name, m.typ)
	case m.own == ownComments && !takesComments(m.typ):
		return fmt.Errorf("field %s is a %s, which cannot take comments; make it a string, a []string or a []gram.Comment", m.name, m.typ)
	}
	return nil
}

func takesComments(t reflect.Type) bool {
	return t.Kind() == reflect.String || t.Kind() == reflect.Slice && (t.Elem() == commentType || t.Elem().Kind() == reflect.String)
}

// implied returns what a member takes, by its type and name, if there is no Field for it.
func (m *member) implied() own {
	switch t := pointee(m.typ); {
	case m.tagged:
	case t == positionType && (m.field == "End" || m.field == "EndPos"):
		return ownEnd
	case t == positionType || t == tokenType || t == nodeType:
		return ownNode
	case t.Kind() == reflect.Slice && t.Elem() == commentType:
		return ownComments
	}
	return notOwn
}

// positionNames are those that a member has when it is meant to say where a node is.
var positionNames = []string{"Pos", "Position", "Start", "StartPos", "End", "EndPos", "Offset", "Line", "Column", "Col"}

// suggest says what may be meant by a member that names none of the given fields.
func (m *member) suggest(fields []string) string {
	near := suggest(m.field, fields)
	switch option := strings.TrimSpace(m.field); {
	case m.tagged && slices.Contains(tagOptions, option):
		return fmt.Sprintf(`; an option comes after a comma, as in gram:",%s"`, option) + near
	case !m.tagged && slices.Contains(positionNames, m.field):
		return "; for the place of the node, make it a gram.Position" + near
	}
	return near
}

// in returns the member's part of a struct, and makes any embedded struct on the way.
func (m *member) in(v reflect.Value) reflect.Value {
	if len(m.index) == 1 {
		return v.Field(m.index[0])
	}
	for _, i := range m.index {
		if m.indirect && v.Kind() == reflect.Pointer {
			v = follow(v)
		}
		v = v.Field(i)
	}
	return v
}
