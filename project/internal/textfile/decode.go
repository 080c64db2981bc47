// Package textfile reads text as people's tools write it: with byte-order marks, in UTF-16 or a
// legacy code page, with any line ends and with decimal commas.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

const (
	maxListBytes  = 256 << 20
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

// Read returns a text file as valid UTF-8 with "\n" line ends. Errors name the file.
func Read(path string) (string, error) {
	text, err := readDecoded(path)
	return Readable(text), err
}

func readDecoded(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, Cause(err))
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxListBytes+1))
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, Cause(err))
	}
	if len(data) > maxListBytes {
		return "", fmt.Errorf("%s: over the limit of %d MiB for a list", path, maxListBytes>>20)
	}
	text := Decode(data)
	if strings.ContainsRune(text, 0) {
		return "", fmt.Errorf("%s: not a text file; save it as plain text or CSV", path)
	}
	return text, nil
}

// Cause strips the operation and the path from a file system error, for a message that has its own.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Decode returns text in UTF-8, without a byte-order mark and with "\n" line ends. Bytes of a
// legacy code page stay as they are, as nothing says which page it is: see Readable and Spellings.
func Decode(data []byte) string {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), byteOrderMark), dosEndOfFile+"\x00")
	if strings.IndexByte(text, '\r') >= 0 {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	return text
}

// IsWide reports whether data starts like UTF-16 or UTF-32 text.
func IsWide(data []byte) bool { return wideEncoding(data) != nil }

func wideEncoding(data []byte) encoding.Encoding {
	startsWith := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case startsWith("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case len(data) < 4:
		return nil
	case startsWith("\xff\xfe"), data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case startsWith("\xfe\xff"), data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Readable returns a copy of s in valid UTF-8, taking it for Windows-1252 if it is not.
func Readable(s string) string {
	if utf8.ValidString(s) {
		return strings.Clone(s)
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(s) // decoding replaces, and never fails
	return decoded
}

// Spellings returns the file names that a name from a text file may stand for, likeliest first:
// itself, its readings in the common code pages, and its composed and decomposed forms.
func Spellings(name string) []string {
	spellings := []string{name}
	if utf8.ValidString(name) {
		for _, form := range []norm.Form{norm.NFC, norm.NFD} {
			if !form.IsNormalString(name) {
				spellings = append(spellings, form.String(name))
			}
		}
		return spellings
	}
	for _, page := range []encoding.Encoding{
		charmap.Windows1252, charmap.Windows1251, charmap.Windows1250, simplifiedchinese.GBK, japanese.ShiftJIS,
		korean.EUCKR, traditionalchinese.Big5, charmap.Windows1253, charmap.Windows1254, charmap.Macintosh,
	} {
		if decoded, err := page.NewDecoder().String(name); err == nil && !strings.ContainsRune(decoded, utf8.RuneError) {
			spellings = append(spellings, decoded)
		}
	}
	return spellings
}
