package tarc

import (
	"context"
	"io"
	"sync"
)

const (
	// A queue of light jobs may be this long and this heavy for each worker,
	// so that one slow job does not leave the other workers idle.
	lightJobs   = 32
	lightWeight = 8 << 20
)

// A queue runs jobs in parallel, and hands back their results in the order in
// which they were added. A job has a weight, the bytes it holds until its
// result is taken. One goroutine may add while another takes; a goroutine that
// does both must ask HasRoom first. An idle queue has no goroutines.
type queue[T any] struct {
	ctx     context.Context
	workers int
	limit   int64

	mu      sync.Mutex
	changed sync.Cond
	jobs    []*job[T] // added and not yet taken
	started int       // how many of them have been given to a worker
	running int       // workers alive
	weight  int64
	ended   bool
}

type job[T any] struct {
	run    func() (T, error)
	weight int64
	done   bool
	result T
	err    error
}

// newQueue returns a queue that runs up to workers jobs at once, and whose
// jobs weigh no more than limit together, unless there is only one.
func newQueue[T any](ctx context.Context, workers int, limit int64) *queue[T] {
	q := &queue[T]{ctx: ctx, workers: max(workers, 1), limit: limit}
	q.changed.L = &q.mu
	return q
}

// Len returns the number of jobs added and not yet taken.
func (q *queue[T]) Len() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.jobs)
}

// Ready reports whether the first job has finished.
func (q *queue[T]) Ready() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.jobs) > 0 && q.jobs[0].done
}

// HasRoom reports whether Add would take a job of this weight without waiting.
func (q *queue[T]) HasRoom(weight int64) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.hasRoom(weight)
}

func (q *queue[T]) hasRoom(weight int64) bool {
	n, total := len(q.jobs), q.weight+weight
	light := n/q.workers < lightJobs && total/int64(q.workers) <= lightWeight
	return n == 0 || total <= q.limit && (n <= q.workers || light)
}

// Add waits for room and adds a job. It fails only if the context ends.
func (q *queue[T]) Add(weight int64, run func() (T, error)) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if err := q.await(func() bool { return q.hasRoom(weight) }); err != nil {
		return err
	}
	q.jobs = append(q.jobs, &job[T]{run: run, weight: weight})
	q.weight += weight
	if q.running < q.workers {
		q.running++
		go q.work()
	}
	return nil
}

// End says that no more jobs will be added.
func (q *queue[T]) End() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.ended = true
	q.changed.Broadcast()
}

// Take waits for the first job and returns its result. It returns io.EOF once
// the queue has ended and is empty, and the context's error once that ends.
func (q *queue[T]) Take() (T, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	var none T
	err := q.await(func() bool {
		if len(q.jobs) == 0 {
			return q.ended
		}
		return q.jobs[0].done
	})
	if err != nil {
		return none, err
	}
	if len(q.jobs) == 0 {
		return none, io.EOF
	}
	j := q.jobs[0]
	q.jobs[0], q.jobs = nil, q.jobs[1:]
	q.started--
	q.weight -= j.weight
	q.changed.Broadcast()
	return j.result, j.err
}

// await waits, with the lock held, until ready or the end of the context.
func (q *queue[T]) await(ready func() bool) error {
	if !ready() {
		defer context.AfterFunc(q.ctx, func() {
			q.mu.Lock()
			defer q.mu.Unlock()
			q.changed.Broadcast()
		})()
	}
	for q.ctx.Err() == nil && !ready() {
		q.changed.Wait()
	}
	return q.ctx.Err()
}

// work runs jobs, oldest first, until none is waiting.
func (q *queue[T]) work() {
	q.mu.Lock()
	for q.started < len(q.jobs) && q.ctx.Err() == nil {
		j := q.jobs[q.started]
		q.started++
		q.mu.Unlock()
		result, err := j.run()
		q.mu.Lock()
		j.run, j.result, j.err, j.done = nil, result, err, true
		q.changed.Broadcast()
	}
	q.running--
	q.mu.Unlock()
}
