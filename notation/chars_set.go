package notation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A runeRange holds both its ends.
type runeRange struct{ lo, hi rune }

// A runeSet is ranges in order, none of which touch.
type runeSet []runeRange

var (
	anyRune    = runeSet{{0, unicode.MaxRune}}
	surrogates = runeSet{{0xD800, 0xDFFF}}
)

// setOf sorts and joins ranges, in place.
func setOf(ranges []runeRange) runeSet {
	slices.SortFunc(ranges, func(a, b runeRange) int { return cmp.Compare(a.lo, b.lo) })
	set := ranges[:0]
	for _, r := range ranges {
		if n := len(set); n > 0 && r.lo <= set[n-1].hi+1 {
			set[n-1].hi = max(set[n-1].hi, r.hi)
		} else {
			set = append(set, r)
		}
	}
	return set
}

func (s runeSet) union(other runeSet) runeSet { return setOf(slices.Concat(s, other)) }

func (s runeSet) minus(other runeSet) runeSet { return s.complement().union(other).complement() }

func (s runeSet) complement() runeSet {
	var gaps runeSet
	next := rune(0)
	for _, r := range s {
		if r.lo > next {
			gaps = append(gaps, runeRange{next, r.lo - 1})
		}
		next = r.hi + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, runeRange{next, unicode.MaxRune})
	}
	return gaps
}

// String returns the set as a class in the syntax of package regexp.
func (s runeSet) String() string {
	var b strings.Builder
	b.WriteByte('[')
	if rest := s.union(surrogates).complement(); len(rest) > 0 && len(rest) < len(s) {
		b.WriteByte('^')
		s = rest
	}
	for _, r := range s {
		b.WriteString(inClass(r.lo))
		if r.hi > r.lo+1 {
			b.WriteByte('-')
		}
		if r.hi > r.lo {
			b.WriteString(inClass(r.hi))
		}
	}
	return b.String() + "]"
}

func inClass(r rune) string {
	switch i := strings.IndexRune("\t\n\r", r); {
	case i >= 0:
		return `\` + "tnr"[i:i+1]
	case strings.ContainsRune(`\[]^-`, r):
		return `\` + string(r)
	case ' ' < r && r <= '~' && r != '`':
		return string(r)
	case r <= 0xFF:
		return fmt.Sprintf(`\x%02X`, r)
	}
	return fmt.Sprintf(`\x{%X}`, r)
}

// A classID indexes the classes of an alphabet.
type classID int

// An alphabet parts the characters of some sets into the fewest classes such that
// each set is a union of classes.
type alphabet struct {
	classes []runeSet // in the order of their first characters
	cuts    []rune    // where a range of some set starts, or has just ended
	classAt []classID // of the characters from each cut to the next
}

// newAlphabet refines the partition by one set at a time. It tells spend of its
// steps, and returns nil once spend refuses.
func newAlphabet(sets []runeSet, spend func(steps int) bool) *alphabet {
	a := &alphabet{}
	for _, set := range sets {
		for _, r := range set {
			a.cuts = append(a.cuts, r.lo, r.hi+1)
		}
	}
	slices.Sort(a.cuts)
	a.cuts = slices.Compact(a.cuts)

	blocks, last := make([]int, len(a.cuts)), 0 // block 0 is in no set
	for _, set := range sets {
		split := map[int]int{}
		for _, r := range set {
			from, to := a.between(r)
			if !spend(to - from) {
				return nil
			}
			for i := from; i < to; i++ {
				if split[blocks[i]] == 0 {
					last++
					split[blocks[i]] = last
				}
				blocks[i] = split[blocks[i]]
			}
		}
	}

	ids := map[int]classID{}
	a.classAt = make([]classID, len(a.cuts))
	for i, block := range blocks {
		if block == 0 {
			continue
		}
		id, ok := ids[block]
		if !ok {
			id = classID(len(a.classes))
			ids[block] = id
			a.classes = append(a.classes, nil)
		}
		a.classAt[i] = id
		a.classes[id] = append(a.classes[id], runeRange{a.cuts[i], a.cuts[i+1] - 1})
	}
	return a
}

// between returns the cuts at which r starts and ends.
func (a *alphabet) between(r runeRange) (from, to int) {
	from, _ = slices.BinarySearch(a.cuts, r.lo)
	to, _ = slices.BinarySearch(a.cuts, r.hi+1)
	return from, to
}

// classesOf returns, in order, the classes that make up one of the sets.
func (a *alphabet) classesOf(set runeSet) []classID {
	var ids []classID
	for _, r := range set {
		from, to := a.between(r)
		ids = append(ids, a.classAt[from:to]...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
