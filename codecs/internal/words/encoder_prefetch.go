package words

import (
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A MatchPrefetcher runs a few tokens ahead of an encoder's Matcher, and asks
// the processor for the memory that it will read. It changes nothing.
type MatchPrefetcher struct {
	matcher *Matcher
	runs    runs
	slots   [2][2]*uint32 // of each match, for the last two tokens
}

// Prefetcher returns a MatchPrefetcher that starts where m is.
func (m *Matcher) Prefetcher() *MatchPrefetcher { return &MatchPrefetcher{matcher: m, runs: m.runs} }

// Push asks for each match's next slot, and for the place in the window that an
// earlier slot, which has arrived by now, points to.
func (s *MatchPrefetcher) Push(symbol uint32) {
	s.runs.push(symbol)
	for i := range s.slots {
		if m := &s.matcher.Matches[i]; m.table != nil {
			if old := s.slots[i][0]; old != nil {
				engine.Touch(unsafe.Pointer(s.matcher.token(*old & positionMask)))
			}
			slot, _ := m.slot(s.runs.hashes[i])
			engine.Touch(unsafe.Pointer(slot))
			s.slots[i] = [2]*uint32{s.slots[i][1], slot}
		}
	}
}
