package forest

// preferKeywords keeps, in each chain below root, the nodes that read the fewest soft
// keywords as names. It counts them in Link, plus one. The grammar has no cycle.
func (f *Forest) preferKeywords(root ID) {
	names := func(id ID) ID {
		switch {
		case id == Name:
			return 1
		case id > None:
			return f.Nodes.At(id).Link - 1
		}
		return 0
	}
	for work := []ID{root}; len(work) > 0 && f.step(); {
		first, waiting := work[len(work)-1], len(work)
		if names(first) >= 0 {
			work = work[:len(work)-1]
			continue
		}
		head := f.open(first)
		fewest := names(head.Left) + names(head.Right)
		for id := first; id != None; id = f.Nodes.At(id).Other {
			n := f.Nodes.At(id)
			fewest = min(fewest, names(n.Left)+names(n.Right))
			for _, child := range [...]ID{n.Left, n.Right} {
				if names(child) < 0 {
					work = append(work, child)
				}
			}
		}
		if len(work) == waiting {
			f.filter(first, func(n *Node) bool { return names(n.Left)+names(n.Right) == fewest })
			head.Link = fewest + 1
		}
	}
}
