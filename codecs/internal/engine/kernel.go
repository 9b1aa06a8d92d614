package engine

import "unsafe"

// The four hot loops, in plain Go. kernel_amd64.s has their twins.

// Odd 64-bit constants that scatter contexts over the table.
const (
	subtreeSalt = 0x9E3779B97F4A7C15
	inputSalt   = 0x632BE59BD9B4E019
	spread      = 0xD6E8FEB86659FD93
)

// selectGeneric gives each context one of two neighbouring buckets: the one
// that has its check value, or else the less used, emptied.
func selectGeneric(m *Model, contexts []uint64, salt uint64) {
	t := m.table.buckets
	for i, c := range contexts {
		salt += inputSalt
		h := (c ^ salt) * spread
		check := Cell(h>>8) | 1
		b, other := &t[h>>m.shift], &t[h>>m.shift^1]
		switch {
		case b[0] == check:
		case other[0] == check:
			b = other
		default:
			if other[1]&MaxCount < b[1]&MaxCount {
				b = other
			}
			*b = Bucket{check}
		}
		m.read[i], m.write[i] = b, b
	}
}

// sets returns the chosen weight sets, cut to the inputs in use.
func (m *Model) sets() (a, b, c []Weight) {
	n := m.config.Contexts + m.config.Given
	return unsafe.Slice(m.chosen[0], n), unsafe.Slice(m.chosen[1], n), unsafe.Slice(m.chosen[2], n)
}

// dotGeneric gathers the node's cells and returns their weighted sum.
func dotGeneric(m *Model) int32 {
	a, b, c := m.sets()
	var sum int32
	for i := range a {
		cell := m.read[i][m.node&15]
		m.cells[i] = cell
		estimate := int32(int16(cell)) * int32(a[i].Estimate+b[i].Estimate+c[i].Estimate)
		residual := int32(cell) >> 16 * int32(a[i].Residual+b[i].Residual+c[i].Residual)
		sum += (estimate + residual) >> 8
	}
	return sum >> 10
}

// learnGeneric moves the weights by step times their inputs, and each cell
// towards the bit whose sign is given.
func learnGeneric(m *Model, sign, err, step, limit int32) {
	a, b, c := m.sets()
	for i := range a {
		cell := m.cells[i]
		low, residual := int32(int16(cell)), int32(cell)>>16
		de, dr := (low*step+1<<14)>>15, (residual*step+1<<14)>>15
		a[i].add(de, dr)
		b[i].add(de, dr)
		c[i].add(de, dr)

		count := low & MaxCount
		move := int32(m.steps[(low>>4*sign+2048)>>5&127<<4|count])
		low += move & 0xFFFF * sign
		if count < min(limit, m.limits[i]) {
			low++
		}
		residual += move >> 16 * err
		m.write[i][m.node&15] = Cell(uint16(saturate(residual)))<<16 | Cell(uint16(saturate(low)))
	}
}

func (w *Weight) add(estimate, residual int32) {
	w.Estimate = saturate(int32(w.Estimate) + estimate)
	w.Residual = saturate(int32(w.Residual) + residual)
}

func saturate(x int32) int16 { return int16(max(-1<<15, min(1<<15-1, x))) }
