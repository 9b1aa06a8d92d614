package tarc

import (
	"context"
	"io"

	"github.com/tarc-project/tarc/internal/recovery"
)

// Repair checks every byte of the archive in r, which has size bytes, and writes it
// to w as it once was written, mended by the recovery data that [Options.Recovery]
// gave it. It reports whether there was damage. A read of r that fails is damage.
//
// If the damage cannot be mended, the error is an [ErrCorrupt] that says how much
// is missing, and w has got only a part. To know that first, pass [io.Discard].
func Repair(ctx context.Context, w io.Writer, r io.ReaderAt, size int64) (damaged bool, err error) {
	outcome, err := recovery.NewFile(r, max(size, 0)).Repair(ctx, w)
	return outcome.Damaged(), err
}
