package mixtest

import (
	"encoding/hex"
	"strings"
)

// ListedPayload returns the bytes listed under a spec page's heading "Example".
// On each line, two spaces start a comment.
func ListedPayload(t Fataler, page []byte) (payload []byte) {
	t.Helper()
	_, example, _ := strings.Cut(string(page), "\n## Example\n")
	for line := range strings.Lines(strings.Split(example, "```")[1]) {
		digits, _, _ := strings.Cut(line, "  ")
		b, err := hex.DecodeString(strings.Join(strings.Fields(digits), ""))
		if err != nil {
			t.Fatalf("the example has %q: %v", line, err)
		}
		payload = append(payload, b...)
	}
	return payload
}
