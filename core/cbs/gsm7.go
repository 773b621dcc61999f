package cbs

import (
	"slices"
	"strings"
)

const (
	septetsPerPage = 93
	escape         = 0x1b
)

// The default alphabet and its extension table (TS 23.038 6.2.1).
var (
	defaultAlphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
		"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")
	extensionTable = [128]rune{
		0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\', 0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
	}
)

func unpackSeptets(octets []byte) []uint16 {
	septets := make([]uint16, len(octets)*8/7)
	for i := range septets {
		at, shift := i*7/8, i*7%8
		v := uint16(octets[at])
		if shift > 1 {
			v |= uint16(octets[at+1]) << 8
		}
		septets[i] = v >> shift & 0x7f
	}
	return septets
}

func packSeptets(septets []uint16) []byte {
	octets := make([]byte, (len(septets)*7+7)/8)
	for i, s := range septets {
		at, shift := i*7/8, i*7%8
		octets[at] |= byte(s << shift)
		if shift > 1 {
			octets[at+1] |= byte(s >> (8 - shift))
		}
	}
	return octets
}

func septetText(septets []uint16) string {
	var text strings.Builder
	text.Grow(len(septets))
	escaped := false
	for _, s := range septets {
		switch {
		case s == escape && !escaped:
			escaped = true
			continue
		case s == escape:
			text.WriteByte(' ') // reserved for a further table, and shown as a space
		case escaped && extensionTable[s] != 0:
			text.WriteRune(extensionTable[s])
		default:
			text.WriteRune(defaultAlphabet[s])
		}
		escaped = false
	}
	return text.String()
}

// textSeptets reports false if the alphabet lacks a character of text.
func textSeptets(text string) ([]uint16, bool) {
	var septets []uint16
	for _, r := range text {
		if i := slices.Index(defaultAlphabet, r); i >= 0 && i != escape {
			septets = append(septets, uint16(i))
		} else if i := slices.Index(extensionTable[:], r); i >= 0 && r != 0 {
			septets = append(septets, escape, uint16(i))
		} else {
			return nil, false
		}
	}
	return septets, true
}
