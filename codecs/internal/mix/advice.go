package mix

import "github.com/tarc-project/tarc/codecs/internal/engine"

// A static dictionary advises a predictor with read-only logits, a bucket of 15
// for each context and subtree that training found worth keeping. The logits of
// all the contexts found are added up and become one input of the mixer.

// An adviser follows a predictor through one stream.
type adviser interface {
	look(f *features)
	enter(subtree uint32)
	advise(node int) engine.Cell
	// learn tells the bit and the probability that the whole mix gave it.
	learn(bit int, p int32)
}

// An adviceSource is a dictionary's table for one stream, or one being trained.
type adviceSource interface{ adviser(s stream) adviser }

const (
	groupSlots = 8
	checkSize  = 2
	slotCells  = 15
	groupSize  = groupSlots * (checkSize + slotCells)
	adviceUnit = 12 // a stored logit of 1 is this many 256ths
	maxAdvice  = 2047
)

// adviceKey names the bucket of the i-th context for a subtree.
func adviceKey(context uint64, i int, subtree uint32) uint64 {
	return engine.Hash(context, uint64(subtree)<<8|uint64(i))
}

// place returns the group that may hold a key's bucket, and its check value.
func place(key uint64, groups int) (group int, check uint16) {
	return int(key >> 32 * uint64(groups) >> 32), max(uint16(key), 1)
}

// An adviceTable is a stream's buckets as a dictionary stores them.
type adviceTable struct {
	contexts uint64
	groups   string
}

func (t *adviceTable) adviser(s stream) adviser {
	return &tableAdviser{groups: t.groups, contexts: newContextSet(s, t.contexts)}
}

type tableAdviser struct {
	groups   string
	contexts contextSet
	found    []string
}

func (a *tableAdviser) look(f *features) { a.contexts.compute(f) }

func (a *tableAdviser) enter(subtree uint32) {
	if a.found = a.found[:0]; a.groups == "" {
		return
	}
	for i, context := range a.contexts.values {
		at, check := place(adviceKey(context, i, subtree), len(a.groups)/groupSize)
		group := a.groups[at*groupSize:][:groupSize]
		for slot := range groupSlots {
			if le16(group[slot*checkSize:]) == check {
				a.found = append(a.found, group[groupSlots*checkSize+slot*slotCells:][:slotCells])
				break
			}
		}
	}
}

func (a *tableAdviser) advise(node int) engine.Cell {
	var sum int32
	for _, cells := range a.found {
		sum += int32(int8(cells[node-1]))
	}
	return adviceCell(sum * adviceUnit)
}

func (*tableAdviser) learn(int, int32) {}

func adviceCell(logit int32) engine.Cell {
	return engine.MakeCell(max(-maxAdvice, min(maxAdvice, logit)), 0)
}
