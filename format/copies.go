package format

import (
	"encoding/binary"
	"slices"
)

// The extension "copies" lets a record have a relation to others: it is a file
// that copies may follow, or such a copy, or the twin of an earlier piece in its
// chunk. A twin only spares the table a size and a hash, which in versions of a
// tree are most of it, so no Record shows that it was one.

// copiesExtension is the name of the frame that precedes the first relation.
const copiesExtension = "copies"

// The values in the column of relations.
const (
	isOriginal = iota
	isCopy
	firstTwin // and all above: how the distance to the twin has changed
)

// minTwins is how many twins it takes to be worth an archive that older readers
// refuse. Each spares about five bytes.
const minTwins = 512

const errNoCopies = invalid("a record has a relation, but the extension for that has not come")

// findTwins returns, for each record, how far back an earlier one has the same
// size and hash, or 0. It returns nil if too few have.
func findTwins(records []Record) (distances []int) {
	if len(records) <= minTwins {
		return nil
	}
	type piece struct {
		size int
		hash uint32
	}
	pieceOf := func(i int) piece { return piece{records[i].Size, records[i].Hash} }
	latest := make(map[piece]int, len(records))
	distances = make([]int, len(records))
	count, distance := 0, 0
	for i := range records {
		r := &records[i]
		if twin, ok := latest[pieceOf(i)]; ok && r.Size > 0 && !r.Original {
			if distance == 0 || pieceOf(i-distance) != pieceOf(i) { // no change costs least
				distance = i - twin
			}
			distances[i], count = distance, count+1
		}
		latest[pieceOf(i)] = i
	}
	if count < minTwins {
		return nil
	}
	return distances
}

// needsCopies reports whether any of the records is stored with a relation.
func needsCopies(records []Record) bool {
	return slices.ContainsFunc(records, func(r Record) bool { return r.Original || r.Kind == Copy }) || findTwins(records) != nil
}

// A relator writes the column of relations.
type relator struct {
	twins  []int // from findTwins
	last   int   // the distance of the latest twin
	column []byte
}

func (x *relator) isTwin(i int) bool { return x.twins != nil && x.twins[i] != 0 }

// add appends the relation of the record at i, and reports whether it has one.
func (x *relator) add(i int, r *Record) bool {
	var relation uint64
	switch {
	case r.Original:
		relation = isOriginal
	case r.Kind == Copy:
		relation = isCopy
	case x.isTwin(i):
		change := int64(x.twins[i] - x.last)
		relation, x.last = firstTwin+uint64(change<<1^change>>63), x.twins[i]
	default:
		return false
	}
	x.column = binary.AppendUvarint(x.column, relation)
	return true
}

// relations reads that column. It returns the distances of twins, as findTwins
// does, or nil if no record has a relation.
func (p *parser) relations(records []Record, flags []byte) (twins []int) {
	last := 0
	for i, f := range flags {
		if f&flagRelated == 0 {
			continue
		}
		if twins == nil {
			twins = make([]int, len(records))
		}
		switch relation := p.Int(firstTwin + 2*MaxRecords); {
		case records[i].Kind != File:
			p.Fail(invalid("only a file can have a relation"))
		case relation == isOriginal:
			records[i].Original = true
		case relation == isCopy:
			records[i].Kind = Copy
		default:
			zigzag := relation - firstTwin
			if last += zigzag>>1 ^ -(zigzag & 1); last < 1 || last > i {
				p.Fail(invalid("a record's twin is not in its chunk"))
				return nil
			}
			twins[i] = last
		}
	}
	return twins
}
