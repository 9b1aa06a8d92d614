package codecs

import (
	"errors"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/wordrep"
)

// A block decodes in the memory that it declares, and not in one step less.
func TestDeclaredMemoryIsWhatIsNeeded(t *testing.T) {
	src := story(t, 20_000)
	for _, s := range []Settings{
		{Codec: Mix, Level: 5}, {Codec: Mix, Level: 9}, {Codec: Mix, Level: 9, Threads: 2},
		{Codec: Wide, Level: 4}, {Codec: Wide, Level: 6},
		{Codec: CM, Level: 9}, {Codec: CM, Level: 9, Layout: wordrep.Classic}, {Codec: CM, Level: 9, Layout: wordrep.Dense},
	} {
		p := pack(t, s, src)
		p.method.memory--
		if err := Decode(t.Context(), make([]byte, len(src)), p.payload, p.method, nil); !errors.Is(err, fault.ErrLimit) {
			t.Errorf("%+v: with only %d bytes, got %v", s, p.method.Memory(len(src)), err)
		}
	}
}
