package codegen

import (
	"go/token"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// exportedNames makes distinct exported identifiers. It maps each to the last number
// that was tried after it.
type exportedNames map[string]int

func reserve(names ...string) exportedNames {
	taken := exportedNames{}
	for _, name := range names {
		taken.add(name)
	}
	return taken
}

// add returns name, or if that is taken, name with the first free number from 2.
func (taken exportedNames) add(name string) string {
	id := name
	for taken[id] != 0 {
		taken[name]++
		id = name + strconv.Itoa(taken[name])
	}
	taken[id] = 1
	return id
}

var (
	capitalised = regexp.MustCompile(`\p{Lu}\p{Ll}+`)
	initialism  = regexp.MustCompile(`^(Api|Ascii|Css|Eof|Html|Http|Id|Ip|Json|Sql|Uri|Url|Uuid|Xml)$`)
)

// exported spells a name as Go would: if_stmt and IF_STMT as IfStmt, and id as ID.
func exported(name string) string {
	if name == "..." {
		return "Ellipsis"
	}
	if !strings.ContainsFunc(name, unicode.IsLower) && !initialism.MatchString(name) {
		name = strings.ToLower(name)
	}
	id := capitalised.ReplaceAllStringFunc(camel(name), func(word string) string {
		return initialism.ReplaceAllStringFunc(word, strings.ToUpper)
	})
	if !token.IsExported(id) {
		return "X" + id
	}
	return id
}

// unexported returns a distinct name in lower case for each exported one.
func unexported(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if first >= utf8.RuneSelf {
		return "_" + name
	}
	return string(unicode.ToLower(first)) + name[size:]
}

var consonantY = regexp.MustCompile(`([^aeiouAEIOU])y$`)

func plural(name string) string {
	switch {
	case strings.HasSuffix(name, "s"), strings.HasSuffix(name, "x"), strings.HasSuffix(name, "h"):
		return name + "List"
	case consonantY.MatchString(name):
		return consonantY.ReplaceAllString(name, "${1}ies")
	default:
		return name + "s"
	}
}

func singular(name string) string {
	if stem, ok := strings.CutSuffix(name, "ies"); ok {
		return stem + "y"
	}
	return strings.TrimSuffix(name, "s")
}
