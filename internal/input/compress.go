package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const (
	// maxWindow bounds the memory of zstd. It is what "zstd --long" takes. LZ4's blocks have 8 MiB at most.
	maxWindow = 128 << 20
	// maxLayers is how many times a file may have been compressed.
	maxLayers = 3
)

// compression is a format that is unpacked on the way in.
type compression struct {
	name  string
	magic string
	open  func(io.Reader) (io.ReadCloser, error)
}

var compressions = []compression{
	{"gzip", "\x1f\x8b", func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "\x50\x2a\x4d\x18", openZstd}, // pzstd starts with a frame that is skipped
	{"lz4", "\x04\x22\x4d\x18", openLZ4},
	{"lz4", "\x02\x21\x4c\x18", openLZ4},
	{"bzip2", "BZh91", func(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }},
}

func openLZ4(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(lz4.NewReader(r)), nil }

func openZstd(r io.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
		zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// decompress returns what in holds once it is unpacked. The caller calls release, even after an error.
func decompress(in *bufio.Reader) (unpacked *bufio.Reader, release func(), err error) {
	var opened []io.Closer
	release = func() {
		for _, decoder := range opened {
			_ = decoder.Close() // any fault of the data has been met in reading it
		}
	}
	for range maxLayers {
		head, _ := peek(in) // an error will be met again
		format := compressionOf(head)
		if format == nil {
			break
		}
		decoder, err := format.open(in)
		if err != nil {
			return nil, release, format.explain(err)
		}
		opened = append(opened, decoder)
		in = bufio.NewReaderSize(&unpacker{decoder: decoder, format: format}, bufferSize)
	}
	return in, release, nil
}

func compressionOf(head []byte) *compression {
	for i, format := range compressions {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return &compressions[i]
		}
	}
	return nil
}

func (c *compression) explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s file is cut short", c.name)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errors.New("the zstd file needs a window over the limit of 128 MiB; unpack it first")
	}
	return fmt.Errorf("the %s file cannot be unpacked: %w", c.name, err)
}

// unpacker words a decoder's error, and repeats it: a decoder may go on to claim a clean end.
type unpacker struct {
	decoder io.Reader
	format  *compression
	err     error
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, u.err
	}
	n, err := u.decoder.Read(p)
	u.err = err
	if err != nil && err != io.EOF { // only io.EOF itself is a clean end
		u.err = u.format.explain(err)
	}
	return n, u.err
}
