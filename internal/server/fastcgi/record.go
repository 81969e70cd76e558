package fastcgi

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
)

// Numbers from section 8 of the FastCGI 1.0 specification.
const (
	protocolVersion = 1
	headerBytes     = 8
	roleResponder   = 1

	typeBeginRequest = 1
	typeEndRequest   = 3
	typeParams       = 4
	typeStdin        = 5
	typeStdout       = 6
	typeStderr       = 7
	typeLast         = 11

	endBodyBytes    = 8
	requestComplete = 0
	overloaded      = 2
)

// requestID is constant because each request has a connection of its own.
const requestID = 1

// maxStderrBytes is how much of the error stream is kept.
const maxStderrBytes = 64 << 10

func appendRecord(wire []byte, kind byte, content []byte) []byte {
	padding := -len(content) & 7
	wire = append(wire, protocolVersion, kind, 0, requestID, byte(len(content)>>8), byte(len(content)), byte(padding), 0)
	return append(append(wire, content...), make([]byte, padding)...)
}

// appendStream writes pieces as a closed stream. PHP parses each record of parameters on its own, so a piece is only
// split when no record could hold it.
func appendStream(wire []byte, kind byte, pieces ...[]byte) []byte {
	var content []byte
	flush := func() {
		for chunk := range slices.Chunk(content, math.MaxUint16&^7) {
			wire = appendRecord(wire, kind, chunk)
		}
		content = content[:0]
	}
	for _, piece := range pieces {
		if len(content)+len(piece) > math.MaxUint16&^7 {
			flush()
		}
		content = append(content, piece...)
	}
	flush()
	return appendRecord(wire, kind, nil)
}

func appendLength(pair []byte, length int) []byte {
	if length < 0x80 {
		return append(pair, byte(length))
	}
	return binary.BigEndian.AppendUint32(pair, uint32(length)|1<<31)
}

// Encode gives the request as it is sent.
func (request Request) Encode() []byte {
	var pairs [][]byte
	for _, name := range slices.Sorted(maps.Keys(request.Params)) {
		value := request.Params[name]
		pair := appendLength(appendLength(nil, len(name)), len(value))
		pairs = append(pairs, append(append(pair, name...), value...))
	}
	wire := appendRecord(nil, typeBeginRequest, []byte{0, roleResponder, 0, 0, 0, 0, 0, 0})
	return appendStream(appendStream(wire, typeParams, pairs...), typeStdin, request.Body)
}

// readStreams collects the output and error streams up to the record that ends the request.
func readStreams(r io.Reader, maxBytes int64) (stdout, stderr []byte, _ error) {
	var output bytes.Buffer
	buffer := make([]byte, math.MaxUint16+math.MaxUint8)
	for total := int64(0); ; {
		kind, id, content, err := readRecord(r, buffer)
		if errors.Is(err, io.EOF) && total > 0 {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return nil, nil, err
		}
		if total += int64(headerBytes + len(content)); total > maxBytes {
			return nil, nil, ErrTooLarge
		}
		switch {
		case id != requestID: // management records and those of other requests are to be ignored
		case kind == typeStdout:
			output.Write(content)
		case kind == typeStderr:
			stderr = append(stderr, content[:min(len(content), maxStderrBytes-len(stderr))]...)
		case kind == typeEndRequest:
			return output.Bytes(), stderr, endError(content)
		}
	}
}

func readRecord(r io.Reader, buffer []byte) (kind byte, id uint16, content []byte, _ error) {
	var header [headerBytes]byte
	n, err := io.ReadFull(r, header[:])
	if n > 0 && header[0] != protocolVersion || n > 1 && (header[1] == 0 || header[1] > typeLast) {
		return 0, 0, nil, fmt.Errorf("%w (it starts with %q)", ErrNotFastCGI, header[:n])
	}
	if err != nil {
		return 0, 0, nil, err
	}
	length, padding := int(binary.BigEndian.Uint16(header[4:])), int(header[6])
	if _, err = io.ReadFull(r, buffer[:length+padding]); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return header[1], binary.BigEndian.Uint16(header[2:]), buffer[:length], err
}

func endError(body []byte) error {
	if len(body) < endBodyBytes {
		return fmt.Errorf("%w (its last record is too short)", ErrNotFastCGI)
	}
	switch status := body[4]; status {
	case requestComplete:
		return nil
	case overloaded:
		return errors.New("the server is overloaded and turned the request down: try again later")
	default:
		return fmt.Errorf("the server turned the request down with FastCGI status %d: check that this is a PHP pool's address", status)
	}
}
