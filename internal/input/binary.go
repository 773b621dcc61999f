package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

const (
	saveAsPcapng = ", which cannot be read; open it in Wireshark, and save it as pcapng"
	unpackFirst  = "; unpack it first"
)

// otherFormats are files that people bring and that cannot be read, by their first octets.
var otherFormats = []struct{ magic, words string }{
	{"GMBU\x00", "a capture of Microsoft Network Monitor" + saveAsPcapng},
	{"RTSS\x00", "a capture of Microsoft Network Monitor" + saveAsPcapng},
	{"XCP\x00", "a capture of Sniffer or NetXRay" + saveAsPcapng},
	{"TRSNIFF data", "a capture of Sniffer" + saveAsPcapng},
	{"\x7fver", "a capture of OmniPeek" + saveAsPcapng},
	{"ObserverPktBuffer", "a capture of Observer" + saveAsPcapng},
	{"\x00\x00\x02\x00\x12\x05\x00\x10", "a Tektronix K12 trace" + saveAsPcapng},
	{"PK\x03\x04", "a zip file or an Office document; unpack it, or save a table as CSV"},
	{"\xd0\xcf\x11\xe0", "an Office document; save it as text, or a table as CSV"},
	{"\xfd7zXZ", "an xz file" + unpackFirst},
	{"7z\xbc\xaf", "a 7-Zip file" + unpackFirst},
	{"Rar!\x1a", "a RAR file" + unpackFirst},
	{"%PDF-", "a PDF file; paste its hex into a text file"},
	{"\x89PNG", "a picture"},
	{"\xff\xd8\xff", "a picture"},
	{"\x7fELF", "a program"},
}

// formatOf names the format of a file that cannot be read, or returns "".
func formatOf(head []byte) string {
	for _, format := range otherFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.words
		}
	}
	return ""
}

var errUnknownBinary = errors.New("this is a binary file, but neither bare PDUs nor a pcap, pcapng or snoop " +
	"capture; if Wireshark opens it, save it as pcapng (--input binary searches any file for PDUs)")

// readBinary takes bare PDUs. It does not search any other file: there a PDU may be
// split by the format's own headers, and what was found would look whole and be wrong.
func readBinary(in *bufio.Reader, out *emitter) {
	head, _ := in.Peek(in.Buffered())
	if words := formatOf(head); words != "" {
		out.fail(0, fmt.Errorf("this is %s", words))
		return
	}
	// What has arrived mostly tells, so that a pipe need not fill the buffer.
	if !startsPDU(head) && wholePDUs(head) < len(head) {
		var err error
		head, err = in.Peek(bufferSize)
		if err != nil && isContent(head) {
			out.pdu(0, head)
			return
		}
		if _, isStream := capture.StreamStart(head, err == nil); !isStream && !looksLikeMessage(head) {
			out.fail(0, errUnknownBinary)
			return
		}
	}
	capture.ReadStream(in, out.event)
}
