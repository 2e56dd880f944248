"""Plausible wrong answers to chapter 7, each made by making the mistake."""

import numpy as np
from scipy import signal, special

from fdlib import Band, Spec, design, iir
from tests.chapters.programs.listing import listing

SIGNS, UNWARPED = "signs of the feedback", "no prewarping"


def poles(per=10, sign=-1, across=np.sinh, up=np.cosh, count=lambda n: np.arange(1 - n, n, 2)):
    def found(n, ripple):
        v0, theta = np.arcsinh((10 ** (ripple / per) - 1) ** -0.5) / n, count(n) * np.pi / (2 * n)
        return sign * across(v0) * np.cos(theta) + 1j * up(v0) * np.sin(theta)

    return found


def section(then=lambda b, a: (b / a[0], a / a[0]), warp=np.tan):
    def found(alpha, gamma, edge):
        c, b = 1 / warp(np.pi * edge), gamma * np.array([1, 2, 1])
        return then(b, b + np.array([c * c + alpha * c, -2 * c * c, c * c - alpha * c]))

    return found


def order(warp=np.tan, power=2, then=float, arrange=sorted, rest=lambda m: 1 - m):
    def found(passing, stopping, ripple, attenuation):
        low, high = arrange([warp(np.pi * passing), warp(np.pi * stopping)])
        k1 = np.sqrt((10 ** (ripple / 10) - 1) / (10 ** (attenuation / 10) - 1))
        m, m1 = (low / high) ** power, k1**power
        wide, tall, wide1, tall1 = special.ellipk([m, rest(m), m1, rest(m1)])
        return then(wide * tall1 / (tall * wide1))

    return found


def denominator(sign=-1, first=(1,), start=1, wrap=False):
    def found(m, n, h):
        rows = range(m + start, len(h))
        past = [[h[i - k] * (wrap or i >= k) for k in range(1, n + 1)] for i in rows]
        return [*first, *np.linalg.lstsq(past, sign * h[m + start :])[0]]

    return found


def library_section(alpha, gamma, edge):
    return iir.digitize(iir.Analog.from_polynomials([gamma], [1, alpha, gamma]), edge).polynomials()


def library_order(passing, stopping, ripple, attenuation):
    edges = np.sort(np.tan(np.pi * np.array([passing, stopping])))
    return iir.order_formula("elliptic", *edges, ripple_db=ripple, attenuation_db=attenuation)


def prony(m, n, h):
    return listing("plain-prony")["prony"](m, n, h)


def cases():
    yield "7.1", [18.1, 15.1], "10 log"
    yield "7.1", [120, 30.1], "decade"
    yield "7.1", [6.0, 30.1], "one pole"
    yield "7.1", [36.1, 36.1], "doublings"
    yield "7.1", [36.1, 15.1], "10 log"

    yield "7.2", [lambda n, ripple: signal.cheb1ap(n, ripple)[1]], "scipy does the work"
    yield "7.2", [poles(sign=1)], "on the left"
    yield "7.2", [poles(across=np.cosh, up=np.sinh)], "on its side"
    yield "7.2", [poles(per=20)], "over 20"
    yield "7.2", [poles(count=lambda n: 2 * (np.arange(n) - n // 2))], "wrong for even orders"

    yield "7.3", [3000, 3000], "does not stay put"
    yield "7.3", [6148, 2208], "backwards"
    yield "7.3", [2208, 3792], "fixed shift"
    yield "7.3", [2208, 4077], "fixed ratio"
    yield "7.3", [2208, 38627], "radians per second"

    n = np.arange(4)
    before, after = n * np.exp(-n), (n + 1) * np.exp(-n)
    yield "7.4", [after, before], "converting first"
    yield "7.4", [before, before], "does matter"
    yield "7.4", [before, np.exp(-2 * n)], "convolves"

    b, a = signal.butter(2, 1500, fs=8000)
    unwarped = signal.bilinear(*signal.butter(2, 2 * np.pi * 1500, analog=True), fs=8000)
    yield "7.5", [4, 1.4966, (b, a)], UNWARPED
    yield "7.5", [1.79, 1.4966, (b, a)], "whole number"
    yield "7.5", [2, 1.6977, unwarped], UNWARPED
    yield "7.5", [2, 0.6682, (b, a)], "reciprocal"
    yield "7.5", [2, 0.4142, (b, a)], "half the edge"
    yield "7.5", [2, 1.4966, tuple(part.round(4) for part in unwarped)], UNWARPED
    yield "7.5", [2, 1.4966, (b.round(4), a.round(4) * [1, -1, -1])], SIGNS
    yield "7.5", [2, 1.4966, signal.butter(2, 2500, fs=8000)], "1/c"
    yield "7.5", [2, 1.4966, ([1, 2, 1], a)], "shape is right"

    yield "7.6", [section(lambda b, a: (b / a[0], a / a[0] * [1, -1, -1]))], SIGNS
    yield "7.6", [section(lambda b, a: (a / a[0], b / a[0]))], "b first"
    yield "7.6", [section(lambda b, a: (b / a[0], a[::-1] / a[0]))], "backwards"
    yield "7.6", [section(lambda b, a: (b, a))], "divide"
    yield "7.6", [library_section], "fdlib does the work"
    yield "7.6", [section(warp=float)], UNWARPED
    yield "7.6", [section(warp=lambda _: 1)], "wrong for other edges"

    yield "7.7", [28, 10], "half as many"
    yield "7.7", [14, 4.96], "whole number"
    yield "7.7", [20, 6], UNWARPED

    yield "7.8", [library_order], "order_formula does the work"
    yield "7.8", [order(warp=float)], UNWARPED
    yield "7.8", [order(power=1)], "square of the modulus"
    yield "7.8", [order(power=1, rest=lambda k: np.sqrt(1 - k**2))], "square of the modulus"
    yield "7.8", [order(then=np.ceil)], "before rounding"
    yield "7.8", [order(then=np.reciprocal)], "upside down"
    yield "7.8", [order(arrange=list)], "wrong for high-pass"

    u = np.tan(np.pi / 8)
    right, plain = (
        iir.elliptic_prototype(4, ripple_db=0.5, stopband=ratio)
        for ratio in (np.tan(np.pi * 1300 / 8000) / u, 1.3)
    )
    omega, unwarped = (np.sort(f.zeros.imag)[2:] for f in (right, plain))
    nulls, depth = 8000 / np.pi * np.arctan(u * omega), right.attenuation_db
    yield "7.9", [omega, depth], "rad/s"
    yield "7.9", [1000 * omega, depth], "in proportion"
    yield "7.9", [8000 / np.pi * np.arctan(u * unwarped), depth], UNWARPED
    yield "7.9", [1000 * unwarped, depth], "analog filter's nulls"
    yield "7.9", [nulls, depth - 20 * np.log10(right.epsilon)], "size of G"
    yield "7.9", [nulls, plain.attenuation_db], UNWARPED

    losses = {"ripple_db": 0.5, "attenuation_db": 45, "fs": 16000}
    whole = design(Spec.bandpass((300, 3400), (150, 3700), **losses), "elliptic")
    sides = Spec.highpass(300, 150, **losses), Spec.lowpass(3400, 3700, **losses)
    unshared = [iir.from_spec(side, "elliptic", surplus="stopband").sos for side in sides]
    yield "7.10", [whole], "order 14, but"
    yield "7.10", [np.vstack(unshared)], "pass band varies"

    yield "7.11", [([2, 2], [1, 0.5])], SIGNS
    yield "7.11", [([2, 4], [1, 0.5])], SIGNS
    yield "7.11", [([2, 3], [1, -0.5])], "not h(1)"
    yield "7.11", [([2, 0], [1, -1.5])], "no b in it"

    yield "7.12", [lambda m, n, h: prony(m, n, h)[1]], "does the work"
    yield "7.12", [denominator(sign=1)], SIGNS
    yield "7.12", [denominator(first=())], "in front"
    yield "7.12", [denominator(start=0)], "too soon"
    yield "7.12", [denominator(wrap=True)], "negative index"

    yield "7.13", [0.80, 0.95], "true pole"
    yield "7.13", [0.32, 0.05], "square of its rms"

    yield "7.14", [([1, -2], [1, -0.5, 0.5])], "minimum phase"
    yield "7.14", [([1, -0.5], [1, -0.5, 0.5])], "0.5 times"

    lift = [Band(0, 0.4, lambda f: 1 / np.sinc(f), weight=np.sinc)]
    b, a = iir.minimax_magnitude((1, 1), lift).polynomials()
    yield "7.15", [(a, b)], "copies the droop"
    yield "7.15", [(b / b[0], a)], "scale the filter"
    yield "7.15", [(b, a[::-1])], "unstable"
    yield "7.15", [iir.minimax_magnitude((2, 0), lift)], "order 2"
    yield "7.15", [iir.fit_magnitude((1, 1), lift)], "Least squares"

    yield "7.16", [3, [1]], "Round the order up"
    yield "7.16", [3.12, [1.848, 0.765]], "whole number"
    yield "7.16", [4, [0.924, 0.383]], "double your values"

    yield "7.17", [2.013], "1/ω"
    yield "7.17", [0.774], "over 10"

    yield "7.18", [-0.6, -1.67], "That is a₁"

    limits = {"ripple_db": 0.5, "attenuation_db": 30, "fs": 360}
    hum = Spec.bandstop((57, 63), (59.8, 60.2), **limits)
    yield "7.19", [50, design(hum, "elliptic")], "hum that we added"
    yield "7.19", [60, design(hum, "elliptic", order=3)], "order 6"
    yield "7.19", [60, iir.notch(60, 1, fs=360)], "stop band"
