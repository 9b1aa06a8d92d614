package format

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tarc-project/tarc/internal/columns"
	"github.com/tarc-project/tarc/internal/fault"
)

// A table holds a chunk's records column by column, so that like stands next
// to like. Names and times are stored as changes from the record before.

// A record's flags: its Kind in the low two bits, then these.
const (
	kindMask      = 3
	flagLinked    = 1 << 2
	flagContinued = 1 << 3
	flagMore      = 1 << 4
	flagTime      = 1 << 5
	flagOwner     = 1 << 6
	flagRelated   = 1 << 7 // see copies.go
)

// The columns, in the order in which they are stored.
const (
	colFlags = iota
	colShared
	colNames
	colAccess
	colSeconds
	colNanos
	colRelations
	colSizes
	columnCount
)

type table [columnCount][]byte

func flagsOf(r *Record, related bool) byte {
	bit := func(set bool, flag byte) byte {
		if set {
			return flag
		}
		return 0
	}
	if r.Continued {
		return flagContinued | bit(r.More, flagMore)
	}
	kind := r.Kind
	if kind == Copy {
		kind = File
	}
	return byte(kind) | bit(related, flagRelated) | bit(r.More, flagMore) | bit(r.Linked, flagLinked) |
		bit(!r.ModTime.IsZero(), flagTime) | bit(r.Owner != nil, flagOwner)
}

// makeTable also returns the hashes that follow the table.
func makeTable(records []Record) (_ *table, hashes []byte) {
	var (
		t              table
		name           string
		seconds, nanos int64
	)
	relations := relator{twins: findTwins(records)}
	for i := range records {
		r := &records[i]
		t[colFlags] = append(t[colFlags], flagsOf(r, relations.add(i, r)))
		if r.Kind == File && !relations.isTwin(i) {
			t[colSizes] = binary.AppendUvarint(t[colSizes], uint64(r.Size))
			if r.Size > 0 {
				hashes = binary.LittleEndian.AppendUint32(hashes, r.Hash)
			}
		}
		if r.Continued {
			continue
		}
		shared := 0
		for shared < min(len(name), len(r.Name)) && name[shared] == r.Name[shared] {
			shared++
		}
		if name != "" {
			t[colShared] = binary.AppendUvarint(t[colShared], uint64(shared))
		}
		name = r.Name
		t[colNames] = append(append(t[colNames], name[shared:]...), 0)
		if r.Link != "" {
			t[colNames] = append(append(t[colNames], r.Link...), 0)
		}
		t[colAccess] = binary.AppendUvarint(t[colAccess], unixMode(r.Mode))
		if r.Owner != nil {
			t[colAccess] = binary.AppendUvarint(t[colAccess], uint64(r.Owner.UID))
			t[colAccess] = binary.AppendUvarint(t[colAccess], uint64(r.Owner.GID))
		}
		if !r.ModTime.IsZero() {
			s, n := r.ModTime.Unix(), int64(r.ModTime.Nanosecond())
			t[colSeconds] = binary.AppendVarint(t[colSeconds], s-seconds)
			t[colNanos] = binary.AppendVarint(t[colNanos], n-nanos)
			seconds, nanos = s, n
		}
	}
	t[colRelations] = relations.column
	return &t, hashes
}

// table reads count records, but for their hashes and line counts. It also
// returns what relations does.
func (p *parser) table(count int) (records []Record, twins []int) {
	flags := p.bytes(count)
	records = make([]Record, len(flags))
	var named []*Record
	for i, f := range flags {
		r := &records[i]
		r.Kind, r.Linked = Kind(f&kindMask), f&flagLinked != 0
		r.Continued, r.More = f&flagContinued != 0, f&flagMore != 0
		if r.Continued && f&^flagMore != flagContinued {
			p.Fail(invalid("a record has impossible flags"))
		} else if !r.Continued {
			named = append(named, r)
		}
	}
	p.names(named)
	var timed []*Record
	for i, f := range flags {
		r := &records[i]
		if !r.Continued {
			r.Mode = fileMode(p.Uint(0o7777))
		}
		if f&flagOwner != 0 {
			r.Owner = &Owner{UID: uint32(p.Uint(math.MaxUint32)), GID: uint32(p.Uint(math.MaxUint32))}
		}
		if f&flagTime != 0 {
			timed = append(timed, r)
		}
	}
	seconds := p.sums(len(timed), -maxSeconds, maxSeconds)
	for i, nanos := range p.sums(len(timed), 0, int64(time.Second)-1) {
		timed[i].ModTime = time.Unix(seconds[i], nanos)
	}
	twins = p.relations(records, flags)
	for i := range records {
		if twins != nil && twins[i] != 0 {
			records[i].Size = records[i-twins[i]].Size
		} else if records[i].Kind == File {
			records[i].Size = p.limited(MaxBlockSize, errLargeBlock)
		}
	}
	return records, twins
}

// names reads the columns of shared lengths and of names.
func (p *parser) names(records []*Record) {
	shared := make([]int, len(records))
	for i := 1; i < len(shared); i++ {
		shared[i] = int(p.Uint(MaxNameLength))
	}
	name, total := "", 0
	for i, r := range records {
		if shared[i] > len(name) {
			p.Fail(invalid("a name shares more than the name before it has"))
			return
		}
		name = name[:shared[i]] + p.text()
		r.Name = name
		if r.Kind == Symlink || r.Kind == HardLink {
			r.Link = p.text()
		}
		if total += len(r.Name) + len(r.Link); total > MaxNameBytes {
			p.Fail(errManyNames)
			return
		}
	}
}

// minDeflate is the size of table below which deflating is not tried.
const minDeflate = 80

// inflate returns the columns of a table that is deflated.
func inflate(deflated []byte) ([]byte, error) {
	plain, err := columns.Inflate(deflated, maxHead)
	if errors.Is(err, columns.ErrLarge) {
		return nil, fmt.Errorf("%w: a table of entries is larger than %d MiB", fault.ErrLimit, maxHead>>20)
	} else if err != nil {
		return nil, invalid("a table of entries does not inflate")
	}
	return plain, nil
}
