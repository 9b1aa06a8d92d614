package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A folderResult is what the settings did with one folder.
type folderResult struct {
	Name    string
	Files   int
	Bytes   int64
	Results map[string]timedResult // by the name of the setting
}

type timedResult struct {
	result
	Run     int64 // when the benchmark started, which tells its runs apart
	Repeats int
}

// A record is all that has been measured on one machine. -keep stores it.
type record struct {
	Machine  string
	Versions map[string]string
	Folders  []folderResult
}

func loadRecord(path string) (record, error) {
	rec := record{Machine: machine(), Versions: map[string]string{}}
	if path == "" {
		return rec, nil
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return rec, rec.save(path) // so that a bad path is known before the work
	}
	if err != nil {
		return rec, err
	}
	if err := json.Unmarshal(data, &rec); err != nil {
		return rec, fmt.Errorf("%s: %w", path, err)
	}
	if rec.Machine != machine() {
		return rec, fmt.Errorf("%s has the times of another machine: %s", path, rec.Machine)
	}
	return rec, nil
}

func (rec *record) save(path string) error {
	data, err := json.MarshalIndent(rec, "", "\t")
	if err != nil || path == "" {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// add replaces the results that f has. It keeps the others if the folder is as it was.
func (rec *record) add(f folderResult) {
	i := slices.IndexFunc(rec.Folders, func(old folderResult) bool { return old.Name == f.Name })
	switch {
	case i < 0:
		rec.Folders = append(rec.Folders, f)
	case rec.Folders[i].Files == f.Files && rec.Folders[i].Bytes == f.Bytes:
		maps.Copy(rec.Folders[i].Results, f.Results)
	default:
		rec.Folders[i] = f
	}
}

// findFolders returns the folders that were named, or else the page's own.
func (r request) findFolders(ctx context.Context) (paths []string, err error) {
	if len(r.paths) > 0 {
		return r.paths, nil
	}
	if r.data != "" {
		if _, err := os.Stat(r.data); err != nil {
			return nil, err
		}
	}
	for _, s := range sources {
		if !matches(r.folders, s.name) {
			continue
		}
		path, err := s.find(ctx, r.data, r.cache)
		if err != nil {
			return nil, err
		}
		if path != "" {
			paths = append(paths, path)
		}
	}
	if paths == nil {
		return nil, errors.New("there is no folder to measure")
	}
	return paths, nil
}

// runFolders updates the page after each folder, so that little is lost if it is stopped.
func (r request) runFolders(ctx context.Context, scratch string, out io.Writer) (err error) {
	all := folderSettings(r.tarc)
	chosen, err := r.choose(all)
	if err != nil {
		return err
	}
	rec, err := loadRecord(r.keep)
	if err != nil {
		return err
	}
	paths, err := r.findFolders(ctx)
	if err != nil {
		return err
	}
	maps.Copy(rec.Versions, versions(ctx, chosen))
	plot := strings.TrimSuffix(r.page, filepath.Ext(r.page)) + ".svg"
	var section string
	// The plot comes last: its fonts would count into the memory of every later command.
	defer func() {
		if section == "" {
			return
		}
		svg, plotErr := rec.means(all).plot()
		if plotErr == nil {
			plotErr = os.WriteFile(plot, svg, 0o666)
		}
		_, printErr := io.WriteString(out, section)
		err = errors.Join(err, plotErr, printErr)
	}()
	start := time.Now().UnixNano()
	for _, path := range paths {
		f, err := measureFolder(ctx, scratch, chosen, path, max(r.repeat, 1), start)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		rec.add(f)
		section = rec.section(all, filepath.Base(plot))
		if err := errors.Join(rec.save(r.keep), updatePage(r.page, "speed", section)); err != nil {
			return err
		}
	}
	return nil
}

// measureFolder times one setting after another, and then checks all the archives.
func measureFolder(ctx context.Context, scratch string, chosen []setting, path string, repeats int, run int64) (f folderResult, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return f, err
	}
	f = folderResult{Name: filepath.Base(path), Results: map[string]timedResult{}}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return f, err
	}
	want, size, err := digestTree(path) // which also brings it into the system's cache
	if err != nil {
		return f, err
	}
	if f.Files, f.Bytes = len(want), size; size == 0 {
		return f, errors.New("there is nothing to pack")
	}
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return f, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	var toCheck []folderTrip
	seen := map[hash]bool{}
	for i, s := range chosen {
		trip := folderTrip{s, path, filepath.Join(dir, fmt.Sprint(i))}
		r, err := trip.time(ctx, repeats)
		if err != nil {
			return f, err
		}
		f.Results[s.name()] = timedResult{r, run, repeats}
		note("%-8s %-18s %11s bytes %7s s %7s s", f.Name, s.name(), grouped(r.Size), seconds(r.Pack.Wall), seconds(r.Unpack.Wall))
		sum, err := digest(trip.archive, io.Discard)
		if err != nil {
			return f, err
		}
		if !seen[sum] { // the number of threads does not change an archive
			seen[sum], toCheck = true, append(toCheck, trip)
		}
	}
	slices.Reverse(toCheck) // the slowest are last, and should start first
	return f, inParallel(ctx, len(toCheck), func(ctx context.Context, i int) error {
		if err := toCheck[i].check(ctx, want); err != nil {
			return fmt.Errorf("%s: %w", toCheck[i].name(), err)
		}
		return nil
	})
}

// A folderTrip takes a folder into an archive and out again.
type folderTrip struct {
	setting
	folder, archive string
}

func (t folderTrip) time(ctx context.Context, repeats int) (r result, err error) {
	name := filepath.Base(t.folder)
	if strings.HasPrefix(name, "-") {
		name = "./" + name
	}
	files := map[string]string{"IN": name, "PACKED": t.archive}
	pack := pipeline{dir: filepath.Dir(t.folder), commands: [][]string{t.command(t.pack, files)}, to: t.archive}
	if !t.isTarc() {
		pack.commands = slices.Insert(pack.commands, 0, []string{"tar", "--sort=name", "-cf", "-", name})
	}
	if r.Pack, err = pack.best(ctx, repeats); err != nil {
		return r, err
	}
	if r.Unpack, err = (pipeline{commands: [][]string{t.command(t.unpack, files)}}).best(ctx, repeats); err != nil {
		return r, err
	}
	r.Size, err = fileSize(t.archive)
	return r, err
}

// check unpacks to files, which must have the names and the content of those packed.
func (t folderTrip) check(ctx context.Context, want map[string]hash) error {
	restore := pipeline{dir: t.archive + ".out", commands: [][]string{{t.program, "x", "-q", t.archive}}}
	if !t.isTarc() {
		// With -i tar reads to the end, so that the pipe is never closed early.
		restore.commands = [][]string{t.command(t.unpack, map[string]string{"PACKED": t.archive}), {"tar", "-xif", "-"}}
	}
	if err := os.Mkdir(restore.dir, 0o777); err != nil {
		return err
	}
	if _, err := restore.run(ctx); err != nil {
		return err
	}
	got, _, err := digestTree(filepath.Join(restore.dir, filepath.Base(t.folder)))
	if err == nil && !maps.Equal(got, want) {
		return errChanged
	}
	return err
}

// digestTree hashes each regular file in or below root, and adds up their sizes.
func digestTree(root string) (sums map[string]hash, total int64, err error) {
	sums = map[string]hash{}
	err = filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if err != nil || !d.Type().IsRegular() {
			return err
		}
		size, sizeErr := fileSize(path)
		total += size
		sums[strings.TrimPrefix(path, root)], err = digest(path, io.Discard)
		return errors.Join(sizeErr, err)
	})
	return sums, total, err
}
