#include "cli/top/terminal.h"

#define NCURSES_NOMACROS
#include <curses.h>
#include <unistd.h>

#include "core/error.h"

namespace prostore::cli {

Terminal::Terminal() : screen_(newterm(nullptr, stdout, stdin)) {
  if (screen_ == nullptr) {
    throw Failure("this terminal is unknown; set TERM, or give --count for plain text");
  }
  cbreak();
  noecho();
  keypad(stdscr, true);
  curs_set(0);
}

Terminal::~Terminal() {
  endwin();
  delscreen(screen_);
}

void Terminal::draw(const std::vector<std::string>& lines, const std::string& footer) {
  set_term(screen_);
  werase(stdscr);
  for (int row = 0; row < std::min<std::int64_t>(LINES - 1, std::ssize(lines)); ++row) {
    mvwaddnstr(stdscr, row, 0, lines[row].c_str(), COLS);
  }
  wattron(stdscr, A_REVERSE);
  mvwaddnstr(stdscr, LINES - 1, 0, footer.c_str(), COLS - 1);
  wattroff(stdscr, A_REVERSE);
  wrefresh(stdscr);
}

std::optional<int> Terminal::await_key(Duration timeout) {
  set_term(screen_);
  wtimeout(stdscr, static_cast<int>(timeout / 1ms));
  const int key = wgetch(stdscr);
  // Without a SIGHUP to end it, every further wait would return at once.
  if (key == ERR && isatty(STDIN_FILENO) == 0) {
    throw Failure("the terminal has hung up");
  }
  return key == ERR ? std::nullopt : std::optional(key);
}

}  // namespace prostore::cli
