package text

// KeepsLines reports whether a text has the same lines as its normal form, but
// for carriage returns at their ends.
func (f Form) KeepsLines() bool { return f&^swappedEnds == 0 }

// RestoreLines undoes a form that keeps lines, for any choice of the lines.
func (f Form) RestoreLines(normal []byte) []byte {
	if f == 0 {
		return normal
	}
	return swapEnds(nil, normal)
}
