package proxy

import (
	"bufio"
	"cmp"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// recorder saves traffic, writing each PDU out at once so that a kill loses none.
// A nil recorder saves nothing.
type recorder struct {
	mu      sync.Mutex
	file    *os.File
	buffer  *bufio.Writer
	packets *capture.Writer
	log     *slog.Logger
	failed  bool
}

// newRecorder never writes over an earlier record: a restart must not erase the evidence.
func newRecorder(path string, log *slog.Logger) (*recorder, error) {
	if path == "" {
		return nil, nil
	}
	ext := filepath.Ext(path)
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() && old.Size() > 0 {
		kept := strings.TrimSuffix(path, ext) + old.ModTime().UTC().Format("-20060102T150405.000000000Z") + ext
		if err := os.Rename(path, kept); err != nil {
			return nil, fmt.Errorf("cannot keep the earlier record: %w", err)
		}
		log.Info("the earlier record is kept", "file", kept)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o640)
	if err != nil {
		return nil, err
	}
	r := &recorder{file: file, buffer: bufio.NewWriterSize(file, 128<<10), log: log}
	r.packets, err = capture.NewWriter(r.buffer, !strings.EqualFold(ext, ".pcap"))
	if err = cmp.Or(err, r.buffer.Flush()); err != nil {
		_ = file.Close()
		return nil, err
	}
	return r, nil
}

func (r *recorder) write(src, dst netip.AddrPort, data []byte) {
	r.record(src, dst, func(o capture.Origin) error { return r.packets.Write(o, data) })
}

func (r *recorder) disconnect(src, dst netip.AddrPort) {
	r.record(src, dst, func(o capture.Origin) error { return r.packets.Disconnect(o) })
}

// record gives up after an error, since a full disk must not stop warnings.
func (r *recorder) record(src, dst netip.AddrPort, write func(capture.Origin) error) {
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failed {
		return
	}
	if err := cmp.Or(write(capture.Origin{Time: time.Now(), Src: src, Dst: dst}), r.packets.Flush(), r.buffer.Flush()); err != nil {
		r.failed = true
		r.log.Error("recording has stopped; forwarding goes on", "error", err)
	}
}

func (r *recorder) close() {
	if r == nil {
		return
	}
	if err := r.file.Close(); err != nil {
		r.log.Error("the record may be incomplete", "error", err)
	}
}
