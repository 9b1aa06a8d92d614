package disk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
)

const (
	// programMemory is what tarc takes beside its blocks.
	programMemory = 24 << 20
	// waitingBlocks are held beside those being packed: one is being filled,
	// and one waits for a thread.
	waitingBlocks = 2
	// anyMachine is so little memory that it is not worth asking for.
	anyMachine = 64 << 20
	// usualGrowth is how many times larger a file of the wrappedTypes is when unwrapped.
	usualGrowth = 8
	// unseenCost is what a byte takes that no codec sees: itself, and as much in garbage.
	unseenCost = 2
)

// wrappedTypes serve only estimates. What is unwrapped does not depend on names.
var wrappedTypes = []string{".gz", ".tgz", ".zip", ".epub", ".docx", ".xlsx", ".pptx", ".odt", ".ods", ".odp", ".pdf"}

// A load is a kind of block that is to be packed.
type load struct {
	settings codecs.Settings
	size     int  // at most
	single   bool // there is only one such block
	unseen   int  // bytes beside size that no codec sees: repeats, and wrappers
}

// settings returns those of the Job that decide what packing takes.
func (j *Job) settings() codecs.Settings {
	o := j.Options
	return codecs.Settings{Level: o.Level, Codec: o.Codec, Layout: o.Layout, Unwrap: o.Unwrap, NoVerify: o.NoVerify}
}

// bulk estimates how much of a block the source fills.
func (s *source) bulk(unwraps bool) int64 {
	if unwraps && slices.Contains(wrappedTypes, extension(s.name)) {
		return s.size() * usualGrowth
	}
	return s.size()
}

// load returns the blocks that sources will make.
func (j *Job) load(sources []*source) load {
	o := j.Options
	l := load{settings: j.settings(), size: cmp.Or(o.BlockSize, tarc.DefaultBlockSize)}
	if slices.ContainsFunc(sources, (*source).isStream) {
		return l
	}
	var most, largest int64
	unwraps := l.settings.Unwraps()
	for _, s := range sources {
		size := s.bulk(unwraps)
		most, largest = most+size, max(largest, size)
	}
	l.single = most <= int64(l.size) && (!o.Separate || len(sources) == 1)
	if o.Separate {
		most = largest
	}
	l.size = int(min(most, int64(l.size)))
	return l
}

// repacked returns the blocks of old, which may be nil, that lose content and
// so are packed again with their own settings.
func repacked(ctx context.Context, old *tarc.Reader, goes func(*tarc.Entry) bool) (loads []load) {
	if old == nil {
		return nil
	}
	for _, b := range old.Blocks {
		lost := 0
		for _, p := range b.Pieces {
			if p.Entry != nil && goes(p.Entry) {
				lost += p.Size
			}
		}
		if lost > 0 && lost < b.Size {
			loads = append(loads, loadOf(ctx, b))
		}
	}
	return loads
}

// loadOf returns the load of packing b again. Its size says little of that if it
// has grown or is unwrapped.
func loadOf(ctx context.Context, b *tarc.Block) load {
	l := load{settings: b.Method.Settings(), size: b.Size, single: true}
	if b.Size <= tarc.DefaultBlockSize && l.settings.Unwrap != codecs.UnwrapAlways {
		return l
	}
	info, err := b.Inspect(ctx)
	if err != nil {
		return l // packing will tell what is wrong
	}
	if info.Unwrapped != nil {
		l.size, l.unseen = info.Unwrapped.Size, b.Size
	}
	l.size, l.unseen = l.size-info.Copied, l.unseen+info.Copied
	return l
}

// packingMemory estimates what it takes to pack loads on so many threads.
func packingMemory(loads []load, threads int) int64 {
	var each, size int64
	blocks := 0
	for _, l := range loads {
		l.settings.Threads = threads
		each, size = max(each, l.settings.Memory(l.size)+unseenCost*int64(l.unseen)), max(size, int64(l.size))
		if blocks++; !l.single {
			blocks += threads + waitingBlocks
		}
	}
	working := min(blocks, threads)
	return programMemory + int64(working)*each + int64(min(blocks-working, waitingBlocks))*size
}

// fitThreads returns how many threads can pack loads within limit bytes, from
// one up to asked. If that is zero, they must also fit the machine.
func fitThreads(asked int, limit int64, loads []load, report Reporter) int {
	// More than this would gain nothing, and could overflow the estimate.
	const mostThreads = 1 << 12
	threads := min(cmp.Or(asked, runtime.GOMAXPROCS(0)), mostThreads)
	limit = cmp.Or(limit, tarc.DefaultMaxMemory)
	if asked == 0 && packingMemory(loads, threads) > anyMachine {
		limit = min(limit, spareMemory(memlimit.FromSystem, memlimit.FromCgroup))
	}
	for threads > 1 && packingMemory(loads, threads) > limit {
		threads--
	}
	if need := packingMemory(loads, threads); need > max(limit, anyMachine) {
		report.Notice(fmt.Sprintf("packing may take %d MiB of memory even on one thread, which is over the limit of %d MiB; "+
			"a lower level or a smaller --block-size takes less", need>>20, limit>>20))
	}
	return threads
}

// spareMemory returns three quarters of the least memory that the providers
// know of. The rest is for the system, and for the others in a pipeline.
func spareMemory(providers ...memlimit.Provider) int64 {
	least := uint64(math.MaxInt64)
	for _, provide := range providers {
		if memory, err := provide(); err == nil {
			least = min(least, memory)
		}
	}
	return int64(least / 4 * 3)
}
