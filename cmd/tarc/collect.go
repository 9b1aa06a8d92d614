package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// How far the heap may grow between garbage collections, in percent.
const (
	// startPace puts off the first from 4 MiB to 32 MiB, since for a small file
	// the early ones take as long as the packing does.
	startPace = 800
	// usualPace collects twice as often as Go would: the heap is mostly large
	// buffers without pointers, so that costs little and saves much memory.
	usualPace = 50
	// listPace is for building lists of files, which are full of pointers and
	// leave little to collect.
	listPace = 300
)

// pace is the one that holds from the first collection on.
var pace = struct {
	sync.Mutex
	percent int
	started bool
}{percent: usualPace}

// paceCollection takes charge of garbage collection, unless the user has.
func paceCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(startPace)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		pace.Lock()
		defer pace.Unlock()
		pace.started = true
		debug.SetGCPercent(pace.percent)
	}, struct{}{})
}

func setPace(percent int) {
	pace.Lock()
	defer pace.Unlock()
	if pace.percent = percent; pace.started {
		debug.SetGCPercent(percent)
	}
}
