package disk

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// flushLog marks each flush with a bar among what is written.
type flushLog struct{ strings.Builder }

func (l *flushLog) Flush() error { return l.WriteByte('|') }

func TestCopyLive(t *testing.T) {
	for _, c := range []struct {
		name string
		gap  time.Duration
		want string
	}{
		{"a burst is not flushed", 0, "abcdef"},
		{"each pause flushes once", time.Hour, "a|b|c|d|e|f|"},
		{"a steady trickle is flushed too", flushDelay * 2 / 5, "abc|def|"},
	} {
		synctest.Test(t, func(t *testing.T) {
			r, w := io.Pipe()
			go func() {
				for _, b := range []byte("abcdef") {
					_, _ = w.Write([]byte{b})
					time.Sleep(c.gap)
				}
				_ = w.Close()
			}()
			var log flushLog
			if n, err := copyLive(&log, r); n != 6 || err != nil || log.String() != c.want {
				t.Errorf("%s: wrote %q (%d, %v), want %q", c.name, log.String(), n, err, c.want)
			}
		})
	}
}
