package predict

import (
	"encoding/binary"
	"unsafe"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/nocopy"
)

// A static dictionary advises a predictor with read-only logits, a bucket of 15
// for each context and subtree that training found worth keeping. The logits of
// all the contexts found are added up and become one input of the mixer.

// An Adviser follows a Predictor through one stream.
type Adviser interface {
	// Look is called once for each symbol, with its features.
	Look(f *engine.Features)
	// Advise fills in the cells of a subtree's nodes.
	Advise(subtree uint32, cells *engine.Bucket)
}

// A Learner is an Adviser that is being trained.
type Learner interface {
	// Learn takes the bit at a node, and the probability in 1/65536 that the
	// whole mix gave to a 1.
	Learn(node, bit int, p int32)
}

// An AdviceSource is a dictionary's table for one stream, or one being trained.
type AdviceSource interface{ Adviser(d *Design) Adviser }

// A table is a row of groups. A group is the checks of its slots and then their
// logits, so a look-up that fails reads only the checks.
const (
	GroupSlots = 8
	SlotCells  = 15 // a signed byte for each node of a subtree
	GroupSize  = GroupSlots * (checkSize + SlotCells)
	AdviceUnit = 12 // a stored logit of 1 is this many 256ths

	checkSize = 2
	maxAdvice = 2047 // the most that a cell holds
)

// AdviceKey names the bucket of the i-th context for a subtree.
func AdviceKey(context uint64, i int, subtree uint32) uint64 {
	return engine.Hash(context, uint64(subtree)<<8|uint64(i))
}

// place returns the group that may hold a key's bucket, and its check value,
// which is never 0, the check of an empty slot.
func place(key uint64, groups int) (group int, check uint16) {
	return int(key >> 32 * uint64(groups) >> 32), max(uint16(key), 1)
}

// An AdviceTable is a stream's buckets as a dictionary stores them.
type AdviceTable struct {
	Mask   uint64 // the recipes that it has advice for
	Groups string // a whole number of them
}

// StoreAdvice puts a key's logits in the groups of a table that is being made.
// They are dropped if their group is full, or has their check already.
func StoreAdvice(groups []byte, key uint64, logits [SlotCells]byte) {
	at, check := place(key, len(groups)/GroupSize)
	group := groups[at*GroupSize:][:GroupSize]
	for slot := range GroupSlots {
		switch binary.LittleEndian.Uint16(group[slot*checkSize:]) {
		case check:
			return
		case 0:
			binary.LittleEndian.PutUint16(group[slot*checkSize:], check)
			copy(group[GroupSlots*checkSize+slot*SlotCells:], logits[:])
			return
		}
	}
}

// Adviser returns an adviser that reads the table in place.
func (t *AdviceTable) Adviser(d *Design) Adviser {
	return &tableAdviser{groups: t.Groups, contexts: engine.NewContexts(d.Recipes, t.Mask)}
}

// A tableAdviser reads an AdviceTable. found and checks are by context.
type tableAdviser struct {
	groups   string
	contexts engine.Contexts
	found    []string
	checks   [64]uint16
}

func (a *tableAdviser) Look(f *engine.Features) { a.contexts.Compute(f) }

// Advise adds up the logits in lanes of 16 bits, each offset by 128.
func (a *tableAdviser) Advise(subtree uint32, cells *engine.Bucket) {
	const lanes, signs = 0x00FF00FF00FF00FF, 0x8080808080808080
	var sums [4]uint64
	offset := int32(0)
	for i, group := range a.groupsOf(subtree) {
		for slot := range GroupSlots {
			if le16(group[slot*checkSize:]) == a.checks[i] {
				// The byte before the logits falls on the unused node 0.
				b := nocopy.Bytes(group[GroupSlots*checkSize+slot*SlotCells-1:][:16])
				low, high := binary.LittleEndian.Uint64(b)^signs, binary.LittleEndian.Uint64(b[8:])^signs
				sums = [4]uint64{sums[0] + low&lanes, sums[1] + low>>8&lanes, sums[2] + high&lanes, sums[3] + high>>8&lanes}
				offset += 128
				break
			}
		}
	}
	// The even nodes are in sums 0 and 2, and the odd ones in 1 and 3.
	for node := 1; node < len(cells); node++ {
		cells[node] = AdviceCell((int32(uint16(sums[node>>2&2|node&1]>>(node&6*8))) - offset) * AdviceUnit)
	}
}

// groupsOf returns the group of each context, having asked for them all at once.
func (a *tableAdviser) groupsOf(subtree uint32) []string {
	if a.found = a.found[:0]; a.groups == "" {
		return nil
	}
	for i, context := range a.contexts.Values {
		var at int
		at, a.checks[i] = place(AdviceKey(context, i, subtree), len(a.groups)/GroupSize)
		group := a.groups[at*GroupSize:][:GroupSize]
		a.found = append(a.found, group)
		engine.Touch(unsafe.Pointer(unsafe.StringData(group)))
		engine.Touch(unsafe.Pointer(unsafe.StringData(group[GroupSize/2:])))
	}
	return a.found
}

// AdviceCell returns the cell for a sum of logits, in 1/256.
func AdviceCell(logit int32) engine.Cell {
	return engine.MakeCell(max(-maxAdvice, min(maxAdvice, logit)), 0)
}
