package wide

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc/codecs/internal/mixtest"
)

func TestExampleInSpec(t *testing.T) {
	page, err := os.ReadFile("../../../spec/wide.md")
	if err != nil {
		t.Fatal(err)
	}
	payload := mixtest.ListedPayload(t, page)
	want := strings.Repeat("Row, row, row your boat.\n", 3) + "Row, row, row your raft.\n"
	got := make([]byte, len(want))
	if err := Decode(t.Context(), got, payload, 1<<30); err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
	leaves := []string{"boat", "row", "your", ", row", ".\n"}
	if info, err := Inspect(payload, len(want), 1<<30); err != nil || !slices.Equal(info.Words, leaves) {
		t.Errorf("the leaves are %q, %v", info.Words, err)
	}
	memory, err := Memory(payload, len(want))
	if says := fmt.Sprintf("Its memory is %d bytes.", memory); err != nil || !strings.Contains(strings.ReplaceAll(string(page), ",", ""), says) {
		t.Errorf("the page does not say %q: %v", says, err)
	}
}
