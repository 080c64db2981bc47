//go:build !headless && linux

package window

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"fyne.io/fyne/v2"
)

// application is nil where the real window cannot be tested, and errMissingTool then says why.
var (
	application    fyne.App
	errMissingTool error
)

// TestMain runs Fyne on the main thread and the tests beside it. They get an X server of their own,
// so that the pointer which they move is never a person's.
func TestMain(m *testing.M) {
	_, noServer := exec.LookPath("Xvfb")
	_, noPointer := exec.LookPath("xdotool")
	if errMissingTool = errors.Join(noServer, noPointer); errMissingTool != nil {
		m.Run()
		return
	}
	home, err := os.MkdirTemp("", "meshmatch-window")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(home)
	stop, display, err := startServer()
	if err != nil {
		log.Panic(err)
	}
	defer stop()
	for name, value := range map[string]string{"DISPLAY": display, "XDG_CONFIG_HOME": home} {
		if err := os.Setenv(name, value); err != nil {
			log.Panic(err)
		}
	}
	application = newApplication("test")
	application.NewWindow("keeps the application alive between tests")
	application.Lifecycle().SetOnStarted(func() {
		go func() {
			m.Run()
			log.SetOutput(io.Discard) // Fyne complains when its settings folder goes
			fyne.Do(application.Quit)
		}()
	})
	application.Run()
}

func startServer() (stop func(), display string, err error) {
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset")
	server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	announcement, err := server.StdoutPipe()
	if err != nil {
		return nil, "", err
	}
	if err := server.Start(); err != nil {
		return nil, "", err
	}
	number, err := bufio.NewReader(announcement).ReadString('\n')
	if err != nil {
		return nil, "", fmt.Errorf("the X server did not start: %w", err)
	}
	return func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait() // it ends by the signal
	}, ":" + strings.TrimSpace(number), nil
}

func needWindow(t testing.TB) {
	t.Helper()
	if errMissingTool != nil && os.Getenv("CI") != "" {
		t.Fatal(errMissingTool)
	}
	if errMissingTool != nil {
		t.Skip(errMissingTool)
	}
}

func TestNoDisplayIsExplained(t *testing.T) {
	t.Setenv("DISPLAY", "")
	if err := Run(nil, "test"); !errors.Is(err, errNoDisplay) {
		t.Errorf("the error is %v", err)
	}
}
