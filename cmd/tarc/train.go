package main

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/static"
)

// defaultDictionarySize is the size of most built-in dictionaries.
const defaultDictionarySize = 3 << 20

func newTrainCommand(c *console) *cobra.Command {
	var (
		input   inputFlags
		path    string
		force   bool
		maxSize = sizeValue(defaultDictionarySize)
	)
	cmd := &cobra.Command{
		Use:   "train [flags] -o FILE PATH...",
		Short: "Build a dictionary from your own texts",
		Long: `Train builds a dictionary of the words in some texts, and of how they follow
each other. It makes archives of similar texts smaller, short ones above all.
The same texts always give the same dictionary.

Keep the file: an archive made with --dict cannot be unpacked without it.`,
		Example: `  tarc train -o law.dict judgments/
  tarc a --dict law.dict new.tarc new-judgments/
  tarc x --dict law.dict new.tarc`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if path == "" {
				return errors.New("name the dictionary to write with -o FILE; see tarc train --help")
			}
			in, err := input.inputs(cmd, args, 0, "train on")
			if err != nil {
				return err
			}
			if path == disk.Stdio && isTerminal(os.Stdout) {
				return errors.New("will not write a dictionary to a terminal")
			}
			if _, err := os.Lstat(path); err == nil && !force && path != disk.Stdio {
				return disk.Named(path, errors.New("it exists, and archives may need it; --force replaces it"))
			}
			output := statOf(path, os.Stdout)
			if slices.ContainsFunc(in.Lists, func(list fs.FileInfo) bool { return disk.IsOutput(list, output) }) {
				return disk.Named(path, disk.ErrOwnOutput)
			}
			texts, err := in.ReadTexts(cmd.Context(), output, c)
			if err != nil {
				return err
			}
			if len(texts) == 0 {
				return errors.New("found no text to train on")
			}
			data, err := codecs.Train(cmd.Context(), texts, maxSize.int())
			if err != nil {
				return err
			}
			dictionary, err := static.Parse(data)
			if err != nil {
				return err
			}
			if path == disk.Stdio {
				_, err = stdout.Write(data)
			} else {
				c.guardFiles()
				err = disk.WriteFile(cmd.Context(), path, data, c)
			}
			if err != nil {
				return err
			}
			c.summary("%s: dictionary %s, %s from %s, %s", disk.Escape(path), dictionary.ID(),
				count(dictionary.Len(), "word", "words"), count(len(texts), "file", "files"), formatSize(int64(len(data))))
			return nil
		},
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "write the dictionary to `FILE`")
	cmd.Flags().Var(&maxSize, "max-size", "the most that the dictionary may take")
	cmd.Flags().BoolVarP(&force, "force", "f", false, "replace FILE if it exists")
	input.register(cmd)
	c.register(cmd)
	return cmd
}
