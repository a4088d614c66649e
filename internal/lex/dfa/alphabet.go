package dfa

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// A class is a set of runes that no rule tells apart.
type class int32

// An alphabet divides the runes into intervals, and those among classes.
type alphabet struct {
	size    int     // the number of classes
	bounds  []rune  // interval i is [bounds[i], bounds[i+1])
	classes []class // by interval
	ascii   [utf8.RuneSelf]class
	wide    []class // those with a rune outside ASCII; never empty
	direct  []class // by rune, for the first so many; see index
}

// Decoding never yields a surrogate, so they belong to no class.
const surrogateMin, surrogateEnd = 0xD800, 0xE000

func isSurrogate(r rune) bool { return surrogateMin <= r && r < surrogateEnd }

// partitionRunes returns the coarsest alphabet in which each set is a union of
// classes, and the classes of each set.
func partitionRunes(sets []runeSet, steps *budget) (*alphabet, [][]class, error) {
	bounds := append(make([]rune, 0, 8*len(sets)), 0, utf8.RuneSelf, surrogateMin, surrogateEnd, unicode.MaxRune+1)
	for _, set := range sets {
		if err := steps.spend(8 * len(set)); err != nil { // for sorting and searching
			return nil, nil, err
		}
		for i := 0; i < len(set); i += 2 {
			bounds = append(bounds, set[i], set[i+1]+1)
		}
	}
	slices.Sort(bounds)
	a := &alphabet{bounds: slices.Compact(bounds)}

	// The intervals of surrogates are set apart at once, and then left alone.
	p := newPartition[class](len(a.bounds) - 1)
	for i := a.interval(surrogateMin); a.bounds[i] < surrogateEnd; i++ {
		p.mark(i)
	}
	p.split(func(_, _ block) {})
	members := make([][]class, len(sets)) // intervals at first
	all := make([]class, 0, 2*len(a.bounds))
	for s, set := range sets {
		from := len(all)
		all = a.appendIntervals(all, set)
		members[s] = all[from:]
		if err := steps.spend(2 * len(members[s])); err != nil {
			return nil, nil, err
		}
		for _, i := range members[s] {
			p.mark(i)
		}
		p.split(func(_, _ block) {})
	}
	a.number(p)
	for s, intervals := range members {
		for j, i := range intervals {
			intervals[j] = a.classes[i]
		}
		slices.Sort(intervals)
		members[s] = slices.Compact(intervals)
	}
	return a, members, nil
}

// interval returns the index of the interval that holds r. Intervals are the
// finest classes, and so share their type.
func (a *alphabet) interval(r rune) class {
	i, found := slices.BinarySearch(a.bounds, r)
	if !found {
		i--
	}
	return class(i)
}

func (a *alphabet) appendIntervals(list []class, set runeSet) []class {
	for j := 0; j < len(set); j += 2 {
		for i := a.interval(set[j]); a.bounds[i] <= set[j+1]; i++ {
			if !isSurrogate(a.bounds[i]) {
				list = append(list, i)
			}
		}
	}
	return list
}

// number makes a class of each block of intervals, in the order of the runes.
func (a *alphabet) number(p *partition[class]) {
	a.classes = make([]class, len(a.bounds)-1)
	numbers := make([]class, len(p.blocks)) // from 1
	for i, b := range p.blockOf {
		lo, end := a.bounds[i], a.bounds[i+1]
		if isSurrogate(lo) {
			continue
		}
		if numbers[b] == 0 {
			a.size++
			numbers[b] = class(a.size)
		}
		c := numbers[b] - 1
		a.classes[i] = c
		if lo >= utf8.RuneSelf {
			a.wide = append(a.wide, c)
			continue
		}
		for r := lo; r < end; r++ {
			a.ascii[r] = c
		}
	}
	slices.Sort(a.wide)
	a.wide = slices.Compact(a.wide)
}

// index spares classOf its search for the runes that most text is written in,
// unless there are too few intervals for that to matter.
func (a *alphabet) index() {
	const few = 16
	if len(a.classes)-int(a.interval(utf8.RuneSelf)) <= few {
		return
	}
	a.direct = make([]class, surrogateMin)
	for i := 0; a.bounds[i] < surrogateMin; i++ {
		for r := a.bounds[i]; r < a.bounds[i+1]; r++ {
			a.direct[r] = a.classes[i]
		}
	}
}

func (a *alphabet) classOf(r rune) class {
	if int(r) < len(a.direct) {
		return a.direct[r]
	}
	return a.classes[a.interval(r)]
}
