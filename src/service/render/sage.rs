//! The paper's SageFile. It holds only numbers, so no text of a user can become code.

use std::fmt::{self, Display, Formatter};

use super::timeline::{Timeline, position, window};
use super::{Caption, colour};
use crate::engine::arith::C64;
use crate::engine::oracle::{Fate, Paths};

const FRAMES: usize = 48;

const DRAWING: &str = r#"

def visible(z):
    return abs(z[0] - centre[0]) <= reach and abs(z[1] - centre[1]) <= reach


def frame(k):
    picture = Graphics()
    for colour, target in targets:
        picture += circle(target, epsilon, color=colour)
        picture += point([target], color=colour, marker="+", size=40)
    for colour, positions in paths:
        if k > 0:
            picture += line(positions[: k + 1], color=colour, alpha=0.4)
        if visible(positions[k]):
            picture += point([positions[k]], color=colour, size=30, zorder=3)
    corner = (centre[0] - 0.95 * reach, centre[1] + 0.93 * reach)
    picture += text("log t = %.2f" % log_t[k], corner, color="black", horizontal_alignment="left")
    return picture


animation = animate(
    [frame(k) for k in range(len(log_t))],
    xmin=centre[0] - reach,
    xmax=centre[0] + reach,
    ymin=centre[1] - reach,
    ymax=centre[1] + reach,
    aspect_ratio=1,
    figsize=[6, 6],
)
animation.save("animation.gif", delay=12)
print("Wrote animation.gif")
"#;

pub struct SageScript<'a>(pub Caption<'a>, pub &'a Paths);

impl Display for SageScript<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(caption, paths) = self;
        let (centre, radius) = window(paths);
        let times: Vec<_> = Timeline::of(paths).frames(FRAMES).collect();
        let pair = |z: C64| format!("({:.6e}, {:.6e})", z.re, z.im);
        // Plotting libraries draw lines to very distant points badly.
        let within_reach =
            |z: C64| centre + (z - centre) / ((z - centre).norm() / (100.0 * radius)).max(1.0);

        writeln!(f, "# The paths s(t) of a query. Run: sage animation.sage")?;
        writeln!(f, "# Direction: {}", caption.direction())?;
        writeln!(f, "# Answer: {}\n", caption.answer())?;
        writeln!(f, "epsilon = {:e}", paths.epsilon)?;
        writeln!(f, "centre = {}", pair(centre))?;
        writeln!(f, "reach = {:.6e}", 2.0 * radius)?;
        let log_t: Vec<_> = times.iter().map(|time| format!("{time:.4}")).collect();
        writeln!(f, "log_t = [{}]", log_t.join(", "))?;
        writeln!(f, "targets = [")?;
        for (index, &target) in paths.targets.iter().enumerate() {
            writeln!(
                f,
                "    (\"{}\", {}),",
                colour(&Fate::Target(index)),
                pair(target)
            )?;
        }
        writeln!(f, "]\npaths = [")?;
        for path in paths.paths.iter().filter(|path| !path.samples.is_empty()) {
            let positions = times
                .iter()
                .filter_map(|&time| position(&path.samples, time));
            let positions: Vec<_> = positions.map(within_reach).map(pair).collect();
            writeln!(
                f,
                "    (\"{}\", [{}]),",
                colour(&path.fate),
                positions.join(", ")
            )?;
        }
        write!(f, "]\n{DRAWING}")
    }
}
