//go:build linux

// Package xscreen gives tests an X server of their own, so that the pointer which they move is never a person's.
package xscreen

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

const width, height = 1440, 900

// Screen is a running Xvfb.
type Screen struct {
	// Display is the value for the variable DISPLAY.
	Display string

	server *exec.Cmd
	// folder holds the file that the server keeps its pixels in.
	folder string
}

// Missing returns an error that names each of Xvfb, xdotool and the further tools that is not installed.
func Missing(further ...string) (err error) {
	for _, tool := range append(further, "Xvfb", "xdotool") {
		_, absent := exec.LookPath(tool)
		err = errors.Join(err, absent)
	}
	return err
}

// Require skips a test for which a tool is missing. Where CI is set, it fails it.
func Require(t testing.TB, further ...string) {
	t.Helper()
	if err := Missing(further...); err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

// Start returns once the server takes clients. It keeps a file in the folder.
func Start(folder string) (*Screen, error) {
	size := fmt.Sprintf("%dx%dx24", width, height)
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", size, "-fbdir", folder, "-nolisten", "tcp", "-noreset", "-nocursor")
	server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	announcement, err := server.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := server.Start(); err != nil {
		return nil, err
	}
	number, err := bufio.NewReader(announcement).ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("the X server did not start: %w", err)
	}
	return &Screen{Display: ":" + strings.TrimSpace(number), server: server, folder: folder}, nil
}

// Stop ends the server.
func (s *Screen) Stop() {
	_ = s.server.Process.Signal(syscall.SIGTERM)
	_ = s.server.Wait() // it ends by the signal
}

// Send runs xdotool. It ends with a question to the server, which has passed the input on by the time it answers.
func (s *Screen) Send(arguments ...any) error {
	command := exec.Command("xdotool", append(strings.Fields(fmt.Sprintln(arguments...)), "getmouselocation")...)
	command.Env = append(os.Environ(), "DISPLAY="+s.Display)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("xdotool %v: %w: %s", arguments, err, output)
	}
	return nil
}
