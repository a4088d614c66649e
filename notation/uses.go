package notation

// A useGraph holds the rules that each rule names.
type useGraph map[string][]string

// outermost returns the first rule, unless a later one leads to more. Only the
// last root of a search over all the rules can lead to every one.
func (g useGraph) outermost(rules []string) string {
	root, seen := rules[0], map[string]bool{}
	for _, rule := range rules {
		if !seen[rule] {
			root = rule
			g.reach(rule, seen)
		}
	}
	if len(g.from(root)) > len(g.from(rules[0])) {
		return root
	}
	return rules[0]
}

// from returns a rule and those that it leads to.
func (g useGraph) from(rule string) map[string]bool {
	seen := map[string]bool{}
	g.reach(rule, seen)
	return seen
}

// reach adds to seen a rule and those that it leads to.
func (g useGraph) reach(rule string, seen map[string]bool) {
	for work := []string{rule}; len(work) > 0; work = work[1:] {
		if name := work[0]; !seen[name] {
			seen[name] = true
			work = append(work, g[name]...)
		}
	}
}
