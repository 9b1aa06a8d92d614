package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
	"github.com/tarc-project/tarc/wordrep"
)

// readFlags say how to read an archive.
type readFlags struct {
	threads   int
	dicts     []string
	maxMemory sizeValue
	exclude   []string
	loaded    []*static.Dictionary // of dicts, which are read once, since they may be pipes
}

// registerExclude adds --exclude, which every archive from open then obeys.
func (f *readFlags) registerExclude(cmd *cobra.Command) { registerExclude(cmd, &f.exclude) }

func registerExclude(cmd *cobra.Command, globs *[]string) {
	cmd.Flags().StringArrayVar(globs, "exclude", nil, "leave out what matches `GLOB`; ** crosses folders")
}

func (f *readFlags) register(cmd *cobra.Command) {
	f.maxMemory = sizeValue(tarc.DefaultMaxMemory)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.dicts, "dict", nil, "use the dictionary in `FILE`, from tarc train")
	flags.IntVarP(&f.threads, "threads", "j", 0, "work on `N` threads (default: one for each processor, as memory allows)")
	flags.Var(&f.maxMemory, "max-memory", "run fewer threads to fit this; refuse a block that needs more to unpack")
	registerKeys(cmd)
}

// options returns the flags for the library. The files of --dict come first
// among the dictionaries, and then the built-in ones.
func (f *readFlags) options(c *console) (tarc.ReadOptions, error) {
	o := tarc.ReadOptions{Threads: f.threads, MaxMemory: int64(f.maxMemory)}
	if f.threads < 0 {
		return o, errors.New("-j takes a number of threads, or 0 for one on each processor")
	}
	for i, path := range f.dicts {
		if i == len(f.loaded) {
			d, err := readDictionary(path)
			if err != nil {
				return o, err
			}
			f.loaded = append(f.loaded, d)
		}
		if about := fmt.Sprintf("%s has the hash %s", disk.Escape(path), f.loaded[i].ID()); !slices.Contains(c.dictionaries, about) {
			c.dictionaries = append(c.dictionaries, about)
		}
	}
	o.Dictionaries = slices.Concat(f.loaded, builtin.All())
	return o, nil
}

func readDictionary(path string) (*static.Dictionary, error) {
	if err := refuseStdout(path); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, disk.Named(path, err)
	}
	d, err := static.Parse(data)
	return d, disk.Named(path, err)
}

// open opens the archive at path. Each of adjust may change the options first.
func (f *readFlags) open(cmd *cobra.Command, c *console, path string, adjust ...func(*tarc.ReadOptions)) (*disk.Archive, error) {
	o, err := f.options(c)
	if err != nil {
		return nil, err
	}
	for _, change := range adjust {
		change(&o)
	}
	if path == disk.Stdio && isTerminal(os.Stdin) {
		return nil, errReadTerminal
	}
	if err := refuseStdout(path); err != nil {
		return nil, err
	}
	exclude, err := disk.Exclude(f.exclude)
	if err != nil {
		return nil, err
	}
	c.follow(cmd, meter.Unpacking)
	archive, err := disk.Open(cmd.Context(), path, o, c)
	if err != nil {
		return nil, err
	}
	if archive.Exclude = exclude; !archive.Encrypted() && envelope.KeysIn(cmd.Context()).CanOpen() {
		c.Notice(disk.Escape(archive.Name) + ": it is not encrypted")
	}
	return archive, nil
}

// packFlags say how to pack. They include the readFlags, since an update reads
// the old archive.
type packFlags struct {
	readFlags
	tarc.Options
	blockSize sizeValue
	blockFlag *pflag.Flag
	solid     bool
	recovery  percentValue
	languages languagesValue
	digits    string // those of -1 to -9, in the order given
}

// maxLevel is the last that has a flag of one digit.
const maxLevel = 9

// grownMemory is about what the largest block that grows takes at the default level.
const grownMemory = 512 << 20

func (f *packFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&f.Level, "level", codecs.DefaultLevel, "effort `N`, from 1 (fastest) to 9 (smallest); or write -1 to -9")
	for level := 1; level <= maxLevel; level++ {
		digit := strconv.Itoa(level)
		flag := flags.VarPF(digitValue{flags.Lookup("level").Value, &f.digits}, "level-"+digit, digit, "")
		flag.NoOptDefVal, flag.Hidden = digit, true
	}
	registerChoice(cmd, &f.Codec, "codec", "the level's", namesFrom(codecs.Default+1)...)
	registerChoice(cmd, &f.Layout, "layout", "the codec's", namesFrom(wordrep.Default+1)...)
	registerChoice(cmd, &f.Order, "order", "auto", namesFrom(online.Auto)...)
	flags.Var((*minCountValue)(&f.MinCount), "min-count", "how often a word must occur to enter the dictionary")
	languages := slices.Concat([]string{"none", "auto"}, builtin.Languages())
	flags.Var(&f.languages, "lang", "built-in dictionary for `LANGUAGE`: "+strings.Join(languages, ", "))
	complete(cmd, "lang", languages...)
	f.blockSize = tarc.DefaultBlockSize
	flags.Var(&f.blockSize, "block-size", "the most content in one block; unless it is given, a block grows while its content repeats")
	f.blockFlag = flags.Lookup("block-size")
	flags.BoolVar(&f.solid, "solid", true, "let small files share blocks; --solid=false gives each its own")
	flags.VarPF((*unwrapValue)(&f.Unwrap), "unwrap", "", "pack the text inside gzip, zip, PDF and mail; on from -4 up, unless --unwrap=false").NoOptDefVal = "true"
	flags.Var(&f.recovery, "recovery", "add recovery data of this `SHARE` of the archive, such as 5%; an update keeps it, unless this is 0")
	flags.BoolVar(&f.NoVerify, "no-verify", false, "do not unpack and compare each block before writing it")
	f.readFlags.register(cmd)
	registerRecipients(cmd)
}

// job returns a job without inputs, or the reason why the flags make none.
func (f *packFlags) job(c *console) (*disk.Job, error) {
	read, err := f.options(c)
	if err != nil {
		return nil, err
	}
	// The parser takes -19 for -1 -9, and so -11 for the fastest level.
	if len(f.digits) > 1 && slices.Contains(os.Args, "-"+f.digits) {
		f.Level, _ = strconv.Atoi(f.digits) // too many digits give the largest int
	}
	if f.Level < 1 || f.Level > maxLevel {
		return nil, fmt.Errorf("there is no level %d; they go from 1 to %d", f.Level, maxLevel)
	}
	o := f.Options
	o.Threads, o.Separate, o.Recovery = f.threads, !f.solid, f.recovery.percent
	// A block that grows might not unpack within a low limit of memory.
	if f.blockFlag.Changed || read.MaxMemory != 0 && read.MaxMemory < grownMemory {
		o.BlockSize = f.blockSize.int()
	}
	o.Dictionaries = slices.Clone(read.Dictionaries[:len(f.dicts)])
	for _, language := range f.languages {
		if language == "auto" {
			o.Dictionaries, o.Choose = slices.Clone(read.Dictionaries), true
			continue
		}
		d, err := builtin.Dictionary(language)
		if err != nil {
			return nil, fmt.Errorf("--lang: %w", err)
		}
		if !slices.ContainsFunc(o.Dictionaries, func(other *static.Dictionary) bool { return other.ID() == d.ID() }) {
			o.Dictionaries = append(o.Dictionaries, d)
		}
	}
	o.Choose = o.Choose || len(o.Dictionaries) > 1
	return &disk.Job{Options: o, Read: read, NoRecovery: f.recovery.isSet && o.Recovery == 0}, o.Check()
}
