package output

import (
	"bufio"
	"encoding/hex"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// Writer writes PDUs in one form.
type Writer struct {
	out     *bufio.Writer
	binary  bool
	packets *capture.Writer
	count   int
}

// NewWriter writes PDUs in the form that a file's name asks for:
// .bin, .pcap, .pcapng, or else hex.
func NewWriter(out *bufio.Writer, name string) (w *Writer, err error) {
	w = &Writer{out: out}
	switch ext := strings.ToLower(filepath.Ext(name)); ext {
	case ".bin":
		w.binary = true
	case ".pcap", ".pcapng":
		w.packets, err = capture.NewWriter(out, ext == ".pcapng")
	}
	return w, err
}

// Misleading reports whether a file's name suggests a form that is not written, so that it gets hex.
func Misleading(name string) bool {
	return slices.Contains([]string{".gz", ".cap", ".json", ".jsonl", ".raw", ".dat"}, strings.ToLower(filepath.Ext(name)))
}

// IsCapture reports whether w writes packets.
func (w *Writer) IsCapture() bool { return w.packets != nil }

// Count returns the number of PDUs written.
func (w *Writer) Count() int { return w.count }

// Write adds a PDU of version v. In a capture it keeps the origin, or is given one if it has none.
func (w *Writer) Write(origin *capture.Origin, v *schema.Version, pdu []byte) (err error) {
	w.count++
	switch {
	case w.packets != nil:
		o := *origin
		if !o.Src.IsValid() {
			o = w.madeUpOrigin(v, pdu)
		}
		if v.Protocol() != schema.OtherProtocol {
			o.Protocol = v.Protocol()
		}
		return w.packets.Write(o, pdu)
	case w.binary:
		_, err = w.out.Write(pdu)
	default:
		_, err = w.out.Write(append(hex.AppendEncode(w.out.AvailableBuffer(), pdu), '\n'))
	}
	return err
}

// madeUpOrigin puts the CBC at 192.0.2.1 and the other node at 192.0.2.2 (RFC 5737),
// with a PDU each millisecond from the epoch.
func (w *Writer) madeUpOrigin(v *schema.Version, pdu []byte) capture.Origin {
	const clientPort = 40000
	port := capture.Port(v.Protocol())
	o := capture.Origin{
		Time: time.UnixMilli(int64(w.count)),
		Src:  netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 1}), clientPort),
		Dst:  netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 2}), port),
	}
	if h, err := core.ParseHeader(pdu); err == nil && compat.Sender(h, v) == compat.RAN {
		o.Src, o.Dst = o.Dst, o.Src
	}
	return o
}

// Flush passes on what is buffered.
func (w *Writer) Flush() error {
	if w.packets != nil {
		if err := w.packets.Flush(); err != nil {
			return err
		}
	}
	return w.out.Flush()
}
