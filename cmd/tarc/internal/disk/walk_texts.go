package disk

import (
	"context"
	"io"
	"io/fs"

	"github.com/tarc-project/tarc/internal/text"
)

// ReadTexts returns the content of each file and stream in Inputs that can be
// trained on, and tells of the others. It fails if one of those texts is
// output, which may be nil.
func (in Inputs) ReadTexts(ctx context.Context, output fs.FileInfo, report Reporter) ([][]byte, error) {
	var texts [][]byte
	for i, path := range in.Paths {
		// No names are stored, so each path is walked alone, without notices.
		one := in
		one.Paths, one.Origins = []string{path}, []Origin{in.origin(i)}
		w, err := one.walk(ctx, nil, withoutNotices{report})
		if err != nil {
			return nil, err
		}
		for _, s := range w.sources {
			info := s.info
			if s.isStream() {
				info = in.statStream(s.path)
			} else if !s.isFile() {
				continue
			}
			if IsOutput(info, output) && isPipe(info) { // it would never end
				return nil, Named(s.label(), ErrOwnOutput)
			}
			content, err := in.readAll(s, report)
			switch {
			case err != nil:
				report.Skip(skipped(s.label(), err))
			case !isUnicodeText(content):
				report.Notice(Escape(s.label()) + ": left out: it is not text in UTF-8 or UTF-16")
			case len(content) > 0 && IsOutput(info, output):
				return nil, Named(s.label(), ErrOwnOutput)
			default:
				report.Entry(s.path)
				texts = append(texts, content)
			}
		}
	}
	return texts, nil
}

func (in Inputs) readAll(s *source, report Reporter) (content []byte, err error) {
	var r io.ReadCloser
	if s.isStream() {
		r, err = in.openStream(s, report)
	} else {
		r, _, err = in.open(s)
	}
	if err != nil {
		return nil, err
	}
	defer closeInput(r)
	return io.ReadAll(r)
}

func isUnicodeText(content []byte) bool {
	e, isText := text.Detect(content)
	return isText && (e == text.UTF8 || e == text.UTF16LE || e == text.UTF16BE)
}

type withoutNotices struct{ Reporter }

func (withoutNotices) Notice(string) {}
