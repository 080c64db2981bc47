//go:build linux

package app

import (
	"bytes"
	"flag"
	"image"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"meshmatch/app/internal/xscreen"
)

const (
	glanceInterval = 50 * time.Millisecond
	// Reading is slow, so it is spent on a screen that has come to rest, and seldom twice on the same.
	glancesToSettle, glancesPerAttempt = 3, 60
)

// patience only bounds a hang. Every wait ends as soon as its words are on the screen.
var patience = flag.Duration("patience", 2*time.Minute, "how long to wait for words on the screen")

// user knows the program only by its pixels.
type user struct {
	*testing.T
	screen *xscreen.Screen
	// folder is where the program was started.
	folder string
	ended  chan struct{}
	// words were read from seen.
	seen  []byte
	words []xscreen.Word
}

func startProgram(t *testing.T, program []string, variables ...string) *user {
	t.Helper()
	screen, err := xscreen.Start(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(screen.Stop)
	u := &user{T: t, screen: screen, folder: t.TempDir(), ended: make(chan struct{})}
	command := exec.CommandContext(t.Context(), program[0], program[1:]...)
	command.Dir, command.Stderr, command.SysProcAttr = u.folder, t.Output(), &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	// Nothing of the desktop that the tests run on may reach the program, nor the other way round.
	command.Env = append([]string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "DISPLAY=" + screen.Display, "LANG=C.UTF-8",
		"DBUS_SESSION_BUS_ADDRESS=disabled:", "GSETTINGS_BACKEND=memory", "NO_AT_BRIDGE=1",
	}, variables...)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(u.ended)
		_ = command.Wait() // it is killed when the test ends
	}()
	t.Cleanup(func() { <-u.ended })
	return u
}

// look reads the screen until a word is as wanted, and returns the place of the leftmost such word.
func (u *user) look(what string, wanted func(xscreen.Word) bool) image.Point {
	u.Helper()
	var last []byte
	still := 0
	for deadline := time.After(*patience); ; still++ {
		picture, err := u.screen.Picture()
		if err != nil {
			u.Fatal(err)
		}
		if !bytes.Equal(picture.Pix, last) {
			last, still = picture.Pix, 0
		}
		if still%glancesPerAttempt == glancesToSettle {
			u.read(picture, still/glancesPerAttempt)
			if i := slices.IndexFunc(u.words, wanted); i >= 0 {
				return u.words[i].Centre
			}
		}
		select {
		case <-u.ended:
			u.Fatalf("the program ended before it showed %s", what)
		case <-deadline:
			u.Fatalf("the screen does not show %s; it says %v", what, u.words)
		case <-time.After(glanceInterval):
		}
	}
}

func (u *user) read(picture *image.Gray, attempt int) {
	if attempt == 0 && bytes.Equal(picture.Pix, u.seen) {
		return
	}
	words, err := xscreen.Read(picture, attempt)
	if err != nil {
		u.Fatal(err)
	}
	slices.SortFunc(words, func(a, b xscreen.Word) int { return a.Centre.X - b.Centre.X })
	u.seen, u.words = picture.Pix, words
}

// find waits for a word that has the given neighbours on its line.
func (u *user) find(text string, neighbours ...string) image.Point {
	u.Helper()
	line := image.Rect(-250, -8, 250, 8)
	return u.look(text, func(word xscreen.Word) bool {
		lacks := func(neighbour string) bool {
			return !slices.ContainsFunc(u.words, within(line.Add(word.Centre), neighbour))
		}
		return says(word, text) && !slices.ContainsFunc(neighbours, lacks)
	})
}

// awaitExport minds the letter case, as the caption of a preview has "exported" too.
func (u *user) awaitExport() {
	u.Helper()
	u.look("Exported", func(word xscreen.Word) bool { return strings.Contains(word.Text, "Exported") })
}

// under waits for a word a little below a place.
func (u *user) under(place image.Point, text string) image.Point {
	u.Helper()
	return u.look(text, within(image.Rect(-150, 0, 150, 150).Add(place), text))
}

func within(area image.Rectangle, text string) func(xscreen.Word) bool {
	return func(word xscreen.Word) bool { return word.Centre.In(area) && says(word, text) }
}

// says ignores the letter case, as S and s differ only in size.
func says(word xscreen.Word, text string) bool {
	return strings.Contains(strings.ToLower(word.Text), strings.ToLower(text))
}

func (u *user) click(text string, neighbours ...string) {
	u.Helper()
	u.clickAt(u.find(text, neighbours...))
}

func (u *user) clickAt(place image.Point) {
	u.Helper()
	if err := u.screen.Send("mousemove", place.X, place.Y, "click", 1); err != nil {
		u.Fatal(err)
	}
}

func (u *user) press(keys string) {
	u.Helper()
	if err := u.screen.Send("key", keys); err != nil {
		u.Fatal(err)
	}
}
