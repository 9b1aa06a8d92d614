package search

import (
	"context"

	"github.com/tarc-project/tarc/static"
)

// The shortcuts live in public packages, beside the formats that they read, and
// have no public names. Those packages set these variables as they start. Both
// return nil if the block has to be decoded.
var (
	// AbridgePayload is set by package codecs. It takes a method as it is stored.
	AbridgePayload func(ctx context.Context, b *Block, method, payload []byte, d *static.Dictionary) (Abridged, error)
)
