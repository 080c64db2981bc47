//go:build !headless

package kit

import (
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// Command is something that a person can do, by a button, a menu item or a key.
// In a menu, the zero value is a separator.
type Command struct {
	Label string
	Icon  fyne.Resource
	Run   func()
	// Key runs the command, together with Modifier if that is set.
	Key      fyne.KeyName
	Modifier fyne.KeyModifier
	// Children make it a submenu.
	Children []Command

	// Relabel, Enabled and Checked are optional, and are asked at each update.
	Relabel          func() string
	Enabled, Checked func() bool
}

// Named returns the command under another label.
func (c Command) Named(label string) Command {
	c.Label, c.Relabel = label, nil
	return c
}

// Do runs the command if it is enabled.
func (c Command) Do() {
	if c.enabled() {
		c.Run()
	}
}

func (c Command) enabled() bool { return c.Enabled == nil || c.Enabled() }

func (c Command) label() string {
	if c.Relabel != nil {
		return c.Relabel()
	}
	return c.Label
}

func (c Command) shortcut() fyne.Shortcut {
	switch {
	case c.Key == "", c.Modifier == 0 && runtime.GOOS == "darwin": // where a menu would take plain keys from entries
		return nil
	case c.Modifier == fyne.KeyModifierShortcutDefault && c.Key == fyne.KeyZ:
		return &fyne.ShortcutUndo{}
	}
	return &desktop.CustomShortcut{KeyName: c.Key, Modifier: c.Modifier}
}

// Menu turns commands, as they are now, into a menu. Its items do nothing unless allowed.
func Menu(label string, commands []Command, allowed func() bool) *fyne.Menu {
	menu := fyne.NewMenu(label)
	for _, c := range commands {
		item := &fyne.MenuItem{
			Label: c.label(), IsSeparator: c.label() == "", IsQuit: c.Key == fyne.KeyQ, Shortcut: c.shortcut(),
			Disabled: !c.enabled(), Checked: c.Checked != nil && c.Checked(),
		}
		if c.Children != nil {
			item.ChildMenu = Menu("", c.Children, allowed)
		} else if c.Run != nil {
			item.Action = func() {
				if allowed() {
					c.Do()
				}
			}
		}
		menu.Items = append(menu.Items, item)
	}
	return menu
}

// Appearance returns a text that differs whenever a menu of the commands would look different.
func Appearance(commands []Command) string {
	var text []byte
	for _, c := range commands {
		text = append(text, c.label()+Appearance(c.Children)+"\n"...)
		if c.enabled() {
			text = append(text, '+')
		}
		if c.Checked != nil && c.Checked() {
			text = append(text, 'x')
		}
	}
	return string(text)
}

// Press runs the command that a key without modifiers stands for, and reports whether there is one.
func Press(commands []Command, key fyne.KeyName) bool {
	for _, c := range commands {
		if key != "" && c.Key == key && c.Modifier == 0 {
			c.Do()
			return true
		}
		if Press(c.Children, key) {
			return true
		}
	}
	return false
}
