package envelope

import (
	"cmp"
	"fmt"
	"io"

	"filippo.io/age"

	"github.com/tarc-project/tarc/internal/fault"
)

// What age stores beside its header and the content.
const (
	nonceSize       = 16
	tagSize         = 16
	storedChunkSize = ChunkSize + tagSize
)

// salvage makes f readable up to its first damage. Package age gives no random
// access to a file whose last chunk is damaged or missing, so this reads it as a
// stream, into a temporary file that is enciphered.
func (f *File) salvage(key age.Identity) error {
	content, err := age.Decrypt(io.NewSectionReader(f.stored, 0, f.stored.Size()), key)
	if err != nil {
		return cmp.Or(f.Damage, damaged("its age header", err))
	}
	if _, _, err := f.save("tarc-salvage-", content); err != nil { // reading is bound to fail
		return fmt.Errorf("saving what decrypts of it: %w", err)
	}
	stored := f.stored.Size() - int64(len(f.header)+nonceSize)
	f.Damage = cmp.Or(f.Damage, fault.Corrupt("the end of the encrypted file is damaged or missing"))
	f.content, f.size = f.spill, stored/storedChunkSize*ChunkSize+max(stored%storedChunkSize-tagSize, 0)
	return nil
}
