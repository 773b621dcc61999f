package input

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// readJSONLog searches an object that is not a record: a line of a log, or a packet of tshark's.
func (t *textReader) readJSONLog(line int, object []byte) {
	t.amongWords = true
	if !json.Valid(object) {
		for text := range bytes.Lines(object) {
			t.read(line, bytes.TrimRight(text, "\n"))
			line++
		}
		return
	}
	if bytes.Contains(object, []byte(`"layers"`)) && t.readTsharkPacket(line, object) {
		return
	}
	// Most strings of a log are words, so only an object with no octets at all counts as passed over.
	prose := t.prose
	firstRow := t.row
	var seen fieldPDUs
	t.repeats = seen.repeats
	eachField(object, func(f jsonField) {
		seen.enter(f)
		for text := range strings.Lines(f.value) {
			// With its key in front, a string goes on only with a PDU that a string of that key began.
			t.read(line, plainSpaces([]byte(f.key+": "+strings.TrimRight(text, "\r\n"))))
		}
	})
	t.repeats = nil
	t.prose = prose
	if t.fedAt <= firstRow {
		t.prose.add(line)
	}
}

// fieldPDUs notices a PDU that one object gives twice, such as in hex and in base64.
type fieldPDUs struct {
	field jsonField
	keys  map[string]string // by PDU, the key under which the object in hand has given it
}

func (s *fieldPDUs) enter(f jsonField) {
	if f.object != s.field.object {
		clear(s.keys)
	}
	s.field = f
}

func (s *fieldPDUs) repeats(pdu []byte) bool {
	const remembered = 16
	key, seen := s.keys[string(pdu)]
	if !seen && len(s.keys) < remembered {
		if s.keys == nil {
			s.keys = map[string]string{}
		}
		s.keys[string(pdu)] = s.field.key
	}
	return seen && key != s.field.key
}

// jsonField is a string, or an array of numbers written as a list.
type jsonField struct {
	key    string // the nearest one
	value  string
	object int // tells the objects apart
}

// jsonLevel is an object or array that has been opened.
type jsonLevel struct {
	jsonField
	isObject bool
	hasKey   bool // the next token is a value
	numbers  strings.Builder
}

// eachField calls visit for the fields of valid JSON, in order.
func eachField(object []byte, visit func(jsonField)) {
	tokens := json.NewDecoder(bytes.NewReader(object))
	tokens.UseNumber()
	levels := []*jsonLevel{{}}
	objects := 0
	for token, err := tokens.Token(); err == nil; token, err = tokens.Token() {
		level := levels[len(levels)-1]
		text, isString := token.(string)
		if isString && level.isObject && !level.hasKey {
			level.key = text
			level.hasKey = true
			continue
		}
		level.hasKey = false
		switch number, isNumber := token.(json.Number); {
		case isString:
			visit(jsonField{level.key, text, level.object})
		case isNumber && !level.isObject:
			level.numbers.WriteString(number.String() + ", ")
		case token == json.Delim('['):
			levels = append(levels, &jsonLevel{jsonField: level.jsonField})
		case token == json.Delim('{'):
			objects++
			levels = append(levels, &jsonLevel{jsonField: jsonField{object: objects}, isObject: true})
		case token == json.Delim(']') || token == json.Delim('}'):
			if level.numbers.Len() > 0 {
				visit(jsonField{level.key, level.numbers.String(), level.object})
			}
			levels = levels[:len(levels)-1]
		}
	}
}

// readTsharkPacket takes a packet of tshark's -T json or -T ek, whose fields repeat each
// other. With -x it has the whole frame. Without, only TCP's payload is there.
func (t *textReader) readTsharkPacket(line int, object []byte) bool {
	fields := map[string]string{}
	eachField(object, func(f jsonField) {
		// -T ek writes tcp.payload as tcp_tcp_payload. In a tunnel, the last of each field is the innermost.
		name := strings.ReplaceAll(f.key, ".", "_")
		if layer, rest, ok := strings.Cut(name, "_"); ok && strings.HasPrefix(rest, layer+"_") {
			name = rest
		}
		if !strings.HasSuffix(f.value, ", ") { // a raw field's list of numbers gives its position
			fields[strings.Replace(name, "ipv6_", "ip_", 1)] = f.value
		}
	})
	at := capture.Origin{Frame: line, Time: epochTime(fields["frame_time_epoch"])}
	if frame, err := hex.DecodeString(fields["frame_raw"]); err == nil && len(frame) > 0 {
		t.packetReader().Add(at, frame)
		return true
	}
	address := func(host, port string) (netip.AddrPort, bool) {
		ip, hostErr := netip.ParseAddr(fields[host])
		number, portErr := strconv.ParseUint(fields[port], 10, 16)
		return netip.AddrPortFrom(ip, uint16(number)), hostErr == nil && portErr == nil
	}
	src, hasSrc := address("ip_src", "tcp_srcport")
	dst, hasDst := address("ip_dst", "tcp_dstport")
	seq, seqErr := strconv.ParseUint(cmp.Or(fields["tcp_seq_raw"], fields["tcp_seq"]), 10, 32)
	payload, err := hex.DecodeString(strings.ReplaceAll(fields["tcp_payload"], ":", ""))
	if !hasSrc || !hasDst || seqErr != nil || err != nil {
		return false
	}
	if len(payload) > 0 {
		t.packetReader().AddTCP(at, src, dst, uint32(seq), payload)
	}
	return true
}

// epochTime reads seconds since 1970 with a fraction, or the date that newer versions write. It may return zero.
func epochTime(text string) time.Time {
	if date, err := time.Parse(time.RFC3339Nano, text); err == nil {
		return date
	}
	since, err := time.ParseDuration(text + "s")
	if err != nil {
		return time.Time{}
	}
	return time.Unix(0, since.Nanoseconds())
}
