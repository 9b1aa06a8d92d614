package block

import (
	"container/list"
	"errors"
	"sync"

	"github.com/tarc-project/tarc/internal/fault"
)

// slotCost is about what a Cache holds for a block beside its content.
const slotCost = 256

// A Cache keeps the contents of the blocks that were used last. It is safe for
// concurrent use, and callers who want the same block share one decoding.
type Cache[Key comparable] struct {
	limit int64

	mu     sync.Mutex
	slots  map[Key]*slot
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

// NewCache returns a cache of limit bytes, or of one block if that is larger.
func NewCache[Key comparable](limit int64) *Cache[Key] {
	return &Cache[Key]{limit: limit, slots: map[Key]*slot{}}
}

// Get returns what decode returned for key, and calls it if that is not kept.
// Of the errors only corruption is kept, since any other may pass.
func (c *Cache[Key]) Get(key Key, decode func() ([]byte, error)) ([]byte, error) {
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

func (c *Cache[Key]) finish(key Key, s *slot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.err != nil && !errors.Is(s.err, fault.ErrCorrupt) {
		delete(c.slots, key)
		return
	}
	s.place = c.recent.PushFront(key)
	c.size += s.cost()
	for c.size > c.limit && c.recent.Len() > 1 {
		oldest := c.recent.Remove(c.recent.Back()).(Key)
		c.size -= c.slots[oldest].cost()
		delete(c.slots, oldest)
	}
}
