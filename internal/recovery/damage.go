package recovery

import (
	"errors"
	"fmt"

	"github.com/tarc-project/tarc/internal/fault"
)

// Why damage cannot be mended.
var (
	errTooMuch  = errors.New("there is too much of it")
	errUnproven = errors.New("the recovery data does not give bytes that match its hash")
	errNone     = errors.New("the archive has no recovery data")
	errNotFound = errors.New("no recovery data for it was found")
	errCutOff   = errors.New("the end is cut off")
	errStranger = errors.New("the recovery data that was found may be that of another archive")
)

// A Damage is a place where the input is not as it was written. If it cannot be
// mended, it is an error that wraps ErrCorrupt.
type Damage struct {
	Position int64 // about where it starts
	Lost     int64 // the bytes in the shards that it touches
	Parity   int64 // how many such bytes can be made up for; 0 if that is not known
	Stray    int64 // the bytes after the archive's end, if those are the damage
	Err      error // why it cannot be mended, or nil if it can
}

func (d *Damage) Error() string {
	// The amounts of one message are in one unit.
	amount := func(size int64) string {
		if max(d.Lost, d.Parity) < 100<<10 {
			return fmt.Sprintf("%d bytes", size)
		}
		return fmt.Sprintf("%d KiB", (size+1<<10-1)>>10)
	}
	switch {
	case d.Stray > 0:
		return fmt.Sprintf("stray bytes follow the archive: %d, from byte %d on", d.Stray, d.Position)
	case d.Err == nil && d.Lost == 0:
		return fmt.Sprintf("damaged at byte %d, which the recovery data makes up for", d.Position)
	case d.Err == nil:
		return fmt.Sprintf("damaged from byte %d on: %s are bad, and the recovery data makes up for %s", d.Position, amount(d.Lost), amount(d.Parity))
	case errors.Is(d.Err, errTooMuch):
		return fmt.Sprintf("the damage from byte %d on cannot be mended: %s are bad, and the recovery data makes up for %s, so %s are missing",
			d.Position, amount(d.Lost), amount(d.Parity), amount(d.Lost-d.Parity))
	case errors.Is(d.Err, errCutOff):
		return fmt.Sprintf("the cut at byte %d cannot be mended: at least %s are missing, and with them the recovery data", d.Position, amount(d.Lost))
	}
	return fmt.Sprintf("the damage from byte %d on cannot be mended: %v", d.Position, d.Err)
}

// Unwrap returns ErrCorrupt.
func (d *Damage) Unwrap() error { return fault.ErrCorrupt }
