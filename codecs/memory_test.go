package codecs

import "testing"

func TestEachCodecHasAnAppetite(t *testing.T) {
	const size = 1 << 20
	for c := Default; c.known(); c++ {
		least := int64(2 * size) // the block, and its copy that is compared
		for level := 1; level <= maxLevel; level++ {
			got := Settings{Codec: c, Level: level, Threads: 2}.Memory(size)
			if got < least {
				t.Errorf("codec %s at level %d takes %d bytes, want at least %d", c, level, got, least)
			}
			least = got
		}
	}
}
