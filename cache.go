package tarc

import (
	"container/list"
	"errors"
	"sync"
)

// slotCost is about what a cache holds for a block beside its content.
const slotCost = 256

// A cache keeps the contents of the blocks that were used last. It is safe for
// concurrent use, and callers who want the same block share one decoding.
type cache struct {
	limit int64

	mu     sync.Mutex
	slots  map[*Block]*slot
	recent list.List // the keys of the finished slots, last used first
	size   int64
}

type slot struct {
	once    sync.Once
	content []byte
	err     error
	place   *list.Element // nil until the slot is finished
}

func (s *slot) cost() int64 { return int64(cap(s.content)) + slotCost }

// newCache returns a cache of limit bytes, or of one block if that is larger.
func newCache(limit int64) *cache {
	return &cache{limit: limit, slots: map[*Block]*slot{}}
}

// get returns what decode returned for key, and calls it if that is not kept.
// Of the errors only those that last are kept.
func (c *cache) get(key *Block, decode func() ([]byte, error)) ([]byte, error) {
	c.mu.Lock()
	s := c.slots[key]
	if s == nil {
		s = new(slot)
		c.slots[key] = s
	} else if s.place != nil {
		c.recent.MoveToFront(s.place)
	}
	c.mu.Unlock()
	s.once.Do(func() {
		s.content, s.err = decode()
		c.finish(key, s)
	})
	return s.content, s.err
}

// lasts reports whether decoding the block again would give the same error.
func lasts(err error) bool {
	return errors.Is(err, ErrCorrupt) || errors.Is(err, ErrUnsupported) || errors.Is(err, ErrLimit)
}

func (c *cache) finish(key *Block, s *slot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.err != nil && !lasts(s.err) {
		delete(c.slots, key)
		return
	}
	s.place = c.recent.PushFront(key)
	c.size += s.cost()
	for c.size > c.limit && c.recent.Len() > 1 {
		oldest := c.recent.Remove(c.recent.Back()).(*Block)
		c.size -= c.slots[oldest].cost()
		delete(c.slots, oldest)
	}
}
