package earley

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/forest"
)

// The set in the making is indexed by a hash table whose chains run through the
// items. Items are numbered in order, so an entry older than the set counts as
// empty, and the table is never cleared.

// An itemKey is what the items of one chain have in common.
type itemKey struct {
	dot    forest.DotID // for a finished item, the complement of its rule
	origin setID
}

func (c *chart) key(id itemID) itemKey {
	it := c.Nodes.At(id)
	if d := &c.Dots[it.Dot]; d.Next == cfg.NoSym {
		return itemKey{^forest.DotID(d.Rule), it.Start}
	}
	return itemKey{it.Dot, it.Start}
}

// bucket hashes so that neighbouring origins, which come in runs, stay together.
func (c *chart) bucket(k itemKey) *itemID {
	const golden = 0x9E3779B1
	return &c.buckets[(uint32(k.dot)*golden+uint32(k.origin))&uint32(len(c.buckets)-1)]
}

// find returns the set's item with the given key, or none.
func (c *chart) find(k itemKey) itemID {
	for id := *c.bucket(k); len(c.current) > 0 && id >= c.current[0]; id = c.Nodes.At(id).Link {
		if c.key(id) == k {
			return id
		}
	}
	return none
}

// insert adds an item to the set.
func (c *chart) insert(id itemID) {
	c.current = append(c.current, id)
	unhashed := c.current[len(c.current)-1:]
	if len(c.current) > len(c.buckets) {
		c.buckets, unhashed = make([]itemID, 2*len(c.buckets)), c.current
	}
	for _, id := range unhashed {
		b := c.bucket(c.key(id))
		c.Nodes.At(id).Link, *b = *b, id
	}
}
