"""Draw the picture that opens the README and the book: `python tools/front_picture.py`."""

from pathlib import Path

from scipy import stats

import copulab as cl

TARGET = Path(__file__).resolve().parents[1] / "book" / "_static" / "same-tau.png"


def main() -> None:
    """Plot draws from three copulas that share a value of Kendall's tau."""
    cl.plot.use_style()
    axes = cl.plot.panels(3)
    for i, (ax, family) in enumerate(zip(axes, [cl.Gaussian, cl.Clayton, cl.Gumbel])):
        draws = stats.norm.ppf(family.from_tau(0.6).sample(2500, rng=1, method="inversion"))
        cl.plot.scatter(draws, ax=ax, title=f"{family.__name__}, τ = 0.6", color=f"C{i}")
        ax.set(xlim=(-4, 4), ylim=(-4, 4), aspect=1, xlabel="first risk", ylabel="second risk")
    axes[0].figure.savefig(TARGET, dpi=150, bbox_inches="tight", facecolor="white")


if __name__ == "__main__":
    main()
