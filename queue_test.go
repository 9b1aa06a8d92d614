package tarc

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

// The clock in these tests is synctest's, which moves only when all is still.
func TestQueueKeepsOrderAndWorkers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, start := newQueue[int](t.Context(), 2, 1<<30), time.Now()
		go func() {
			defer q.End()
			for i, seconds := range []time.Duration{5, 1, 1, 1, 1, 1, 3, 3} {
				_ = q.Add(1, func() (int, error) {
					time.Sleep(seconds * time.Second)
					return i, nil
				})
			}
		}()
		for want := range 8 {
			if got, err := q.Take(); got != want || err != nil {
				t.Fatalf("got %d, %v, want %d", got, err, want)
			}
		}
		if _, err := q.Take(); !errors.Is(err, io.EOF) || time.Since(start) != 8*time.Second {
			t.Errorf("ended with %v after %v; two busy workers take 8s", err, time.Since(start))
		}
	})
}

func TestQueueIsBounded(t *testing.T) {
	for _, c := range []struct {
		weight, limit int64
		want          int
	}{
		{0, 1 << 40, 2 * lightJobs},
		{lightWeight / 4, 1 << 40, 8},
		{lightWeight * 9, 1 << 40, 3},
		{10, 25, 2},
		{99, 25, 1},
	} {
		q := newQueue[int](t.Context(), 2, c.limit)
		for q.HasRoom(c.weight) && q.Add(c.weight, func() (int, error) { return 0, nil }) == nil {
			continue
		}
		if q.Len() != c.want {
			t.Errorf("%+v: the queue took %d jobs", c, q.Len())
		}
	}
}

func TestQueueCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		q := newQueue[int](ctx, 1, 0)
		_, taken := q.Take()
		added := q.Add(0, func() (int, error) { return 0, nil })
		if !errors.Is(taken, context.Canceled) || !errors.Is(added, context.Canceled) {
			t.Errorf("Take: %v; Add: %v", taken, added)
		}
	})
}
