// Release builds all the files of a release: an archive for each system, Debian
// packages, and their checksums. Run it from the top of the checkout:
//
//	go run ./cmd/tarc/internal/release [-o DIR] [-only SYSTEM/ARCH] VERSION
//
// The same commit and Go version give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// nfpm is run by its version, so that it stays out of the library's go.mod.
const nfpm = "github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0"

var versionForm = regexp.MustCompile(`^v?(\d+\.\d+\.\d+(?:-[0-9A-Za-z.]+)?)$`)

// A release is one version being built.
type release struct {
	version string    // without the v
	time    time.Time // of every file in it
	out     string
	stage   string // holds what goes into the next archive
}

func main() {
	out := flag.String("o", "dist", "write the files into `DIR`")
	only := flag.String("only", "", "build only for `SYSTEM/ARCH`, such as linux/amd64")
	flag.Parse()
	if err := run(flag.Args(), *out, *only); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func run(args []string, out, only string) (err error) {
	if len(args) != 1 || !versionForm.MatchString(args[0]) {
		return errors.New("give one version, such as 1.0.0 or 1.1.0-rc.1, after any flags")
	}
	chosen := targets
	if only != "" {
		if chosen = []string{only}; !slices.Contains(targets, only) {
			return fmt.Errorf("-only takes one of %s", strings.Join(targets, ", "))
		}
	}
	if _, err := os.Stat("cmd/tarc"); err != nil {
		return fmt.Errorf("run this from the top of the checkout: %w", err)
	}
	r := release{version: strings.TrimPrefix(args[0], "v")}
	if r.time, err = sourceTime(); err != nil {
		return err
	}
	if r.out, err = filepath.Abs(out); err != nil {
		return err
	}
	if r.stage, err = os.MkdirTemp("", "tarc-release"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.stage)) }()
	if err := errors.Join(os.MkdirAll(r.out, 0o777), r.stageManuals()); err != nil {
		return err
	}
	var sums []byte
	for _, target := range chosen {
		system, arch, _ := strings.Cut(target, "/")
		names, err := r.build(system, arch)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		for _, name := range names {
			content, err := os.ReadFile(filepath.Join(r.out, name))
			if err != nil {
				return err
			}
			sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), name)
			fmt.Println(filepath.Join(out, name))
		}
	}
	return os.WriteFile(filepath.Join(r.out, "SHA256SUMS"), sums, 0o666)
}

// sourceTime returns SOURCE_DATE_EPOCH, or else the time of the last commit.
func sourceTime() (time.Time, error) {
	epoch := os.Getenv("SOURCE_DATE_EPOCH")
	if epoch == "" {
		out, err := output(exec.Command("git", "log", "-1", "--format=%ct"))
		if err != nil {
			return time.Time{}, fmt.Errorf("%w; outside a clone, set SOURCE_DATE_EPOCH", err)
		}
		epoch = strings.TrimSpace(string(out))
	}
	seconds, err := strconv.ParseInt(epoch, 10, 64)
	if err != nil {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH is not a number of seconds: %q", epoch)
	}
	return time.Unix(seconds, 0).UTC(), nil
}

// output runs cmd with more in its environment, and lets its messages through.
func output(cmd *exec.Cmd, env ...string) ([]byte, error) {
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmd, err)
	}
	return out, nil
}

// compile builds the command from go.mod alone, as go install does.
func (r release) compile(path string, env ...string) error {
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version=v"+r.version, "-o", path, "./cmd/tarc")
	_, err := output(cmd, append(env, "CGO_ENABLED=0", "GOWORK=off")...)
	return err
}

// build writes the files for one target, and returns their names.
func (r release) build(system, arch string) (names []string, err error) {
	base := fmt.Sprintf("tarc_%s_%s_%s", r.version, system, arch)
	program, name, write := filepath.Join(r.stage, "tarc"), base+".tar.gz", writeTarGz
	if system == "windows" {
		program, name, write = program+".exe", base+".zip", writeZip
	}
	if err := r.compile(program, "GOOS="+system, "GOARCH="+arch); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.Remove(program)) }()
	if err := r.archive(name, base, write); err != nil || system != "linux" {
		return []string{name}, err
	}
	deb := fmt.Sprintf("tarc_%s_%s.deb", r.version, arch)
	config, err := filepath.Abs("cmd/tarc/internal/release/nfpm.yaml")
	if err != nil {
		return nil, err
	}
	cmd := exec.Command("go", "run", nfpm, "package", "--config", config, "--target", filepath.Join(r.out, deb))
	cmd.Dir = r.stage
	_, err = output(cmd, "VERSION="+r.version, "ARCH="+arch, fmt.Sprint("SOURCE_DATE_EPOCH=", r.time.Unix()))
	return []string{name, deb}, err
}
