package mix

import (
	"encoding/binary"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
)

// A static dictionary advises a predictor with read-only logits, a bucket of 15
// for each context and subtree that training found worth keeping. The logits of
// all the contexts found are added up and become one input of the mixer.

// An adviser follows a predictor through one stream.
type adviser interface {
	look(f *features)
	advise(subtree uint32, cells *engine.Bucket)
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
	checks   [64]uint16
}

func (a *tableAdviser) look(f *features) { a.contexts.compute(f) }

// advise adds up the logits in lanes of 16 bits, each offset by 128.
func (a *tableAdviser) advise(subtree uint32, cells *engine.Bucket) {
	const lanes, signs = 0x00FF00FF00FF00FF, 0x8080808080808080
	var sums [4]uint64
	offset := int32(0)
	for i, group := range a.groupsOf(subtree) {
		for slot := range groupSlots {
			if le16(group[slot*checkSize:]) == a.checks[i] {
				// The byte before the logits falls on the unused node 0.
				b := asBytes(group[groupSlots*checkSize+slot*slotCells-1:][:16])
				low, high := binary.LittleEndian.Uint64(b)^signs, binary.LittleEndian.Uint64(b[8:])^signs
				sums = [4]uint64{sums[0] + low&lanes, sums[1] + low>>8&lanes, sums[2] + high&lanes, sums[3] + high>>8&lanes}
				offset += 128
				break
			}
		}
	}
	for node := 1; node < len(cells); node++ {
		cells[node] = adviceCell((int32(uint16(sums[node>>2&2|node&1]>>(node&6*8))) - offset) * adviceUnit)
	}
}

// groupsOf returns the group of each context, having asked for them all at once.
func (a *tableAdviser) groupsOf(subtree uint32) []string {
	if a.found = a.found[:0]; a.groups == "" {
		return nil
	}
	for i, context := range a.contexts.values {
		var at int
		at, a.checks[i] = place(adviceKey(context, i, subtree), len(a.groups)/groupSize)
		group := a.groups[at*groupSize:][:groupSize]
		a.found = append(a.found, group)
		engine.Touch(unsafe.Pointer(unsafe.StringData(group)))
		engine.Touch(unsafe.Pointer(unsafe.StringData(group[groupSize/2:])))
	}
	return a.found
}

func adviceCell(logit int32) engine.Cell {
	return engine.MakeCell(max(-maxAdvice, min(maxAdvice, logit)), 0)
}
