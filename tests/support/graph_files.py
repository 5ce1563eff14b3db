"""Random graphs written in random dialects, each with the rows that a reader should find."""

import bz2
import gzip
import lzma

NAMES = ["NA", "null", "C#", "Zoë", "O'Neil", "nan", "@alice", "x-1", "Ångström", "True", "é€"]
QUOTED_NAMES = ["New York", "a,b", "c;d", 'say "hi"', "p|q", "Smith, J."]
HEADERS = [("src", "dst"), ("Source", "Target"), ("FROM", "TO"), ("source", "Destination")]


def pairs(frame):
    frame = frame.to_pandas() if hasattr(frame, "to_pandas") else frame
    return list(zip(frame["src"].tolist(), frame["dst"].tolist(), strict=True))


def random_edge_list(rng):
    """The bytes of a file, and its rows."""

    def chance(probability):
        return rng.random() < probability

    separator = rng.choice([",", ";", "\t", "|", " ", "blanks"])
    blank = separator in (" ", "blanks")
    text_ids = chance(0.4)
    if text_ids:
        ids = NAMES + (QUOTED_NAMES if chance(0.5) else [])
    else:
        # Far from the number of rows, so that no first row reads as a size line.
        base = rng.choice([100, -20, 2**40, 2**63, 10**25])
        ids = [base + offset for offset in range(15)]
    rows = [(rng.choice(ids), rng.choice(ids)) for _ in range(rng.randint(3, 40))]
    header = rng.choice(HEADERS) if chance(0.6) else None
    weighted, quote_all, padded = chance(0.5), chance(0.15), chance(0.2)
    indexed = header and not blank and chance(0.2)
    floats = not text_ids and chance(0.15)

    # Only a header can show that a name's semicolon or bar is no separator.
    special = '"' + (" " if blank else separator) + ("" if header else ";|,")

    def line(cells):
        texts = []
        for cell in map(str, cells):
            if quote_all or any(mark in cell for mark in special):
                cell = '"' + cell.replace('"', '""') + '"'
            texts.append(
                " " * rng.randint(0, 2) + cell + " " * rng.randint(0, 2) if padded else cell
            )
        if separator == "blanks":
            gaps = [rng.choice([" ", "\t", "  ", " \t", "\t\t"]) for _ in texts]
            return "".join(gap + text for gap, text in zip(gaps, texts, strict=True))[1:]
        return separator.join(texts)

    lines = []
    if separator in ",;|" and chance(0.1):
        lines.append(f"sep={separator}")
    if header and chance(0.2):
        lines += ["Links of the spring survey export, second run", *[""] * rng.randint(0, 1)]
    if header:
        lines.append(line([""] * bool(indexed) + [*header] + ["weight"] * weighted))
    messy = chance(0.4)
    for number, row in enumerate(rows):
        if messy and chance(0.2):
            lines.append(rng.choice(["", "  ", "# a remark, with 1 2", '% 5" disk', "#"]))
        weight = f"{rng.random():.2f}".replace(".", "," if separator == ";" else ".")
        ends = [f"{end}.0" if floats else end for end in row]
        lines.append(line([number] * bool(indexed) + ends + [weight] * weighted))
    ending = rng.choice(["\n", "\r\n", "\r"])
    text = ending.join(lines) + ending * rng.randint(0, 2)
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    if chance(0.2):
        data = rng.choice([gzip, bz2, lzma]).compress(data)
    if not text_ids and ids[0] >= 2**64:
        rows = [(str(source), str(destination)) for source, destination in rows]
    return data, rows


def random_metis(rng):
    """The bytes of a file, its rows, and its number of vertices."""
    size = rng.randint(1, 25)
    edges = {tuple(sorted(rng.choices(range(1, size + 1), k=2))) for _ in range(rng.randint(0, 60))}
    edges = sorted(edge for edge in edges if edge[0] != edge[1])
    rows = sorted(edges + [edge[::-1] for edge in edges]) if rng.random() < 0.7 else edges
    code = rng.choice(["", "0", "1", "001", "10", "11", "011", "100", "111"])
    sized, vertex_weights, edge_weights = (flag == "1" for flag in code.zfill(3))
    constraints = rng.randint(1, 3) if vertex_weights else 0
    lines = ["% made at random"] * rng.randint(0, 2)
    lines.append(f"{size} {len(edges)} {code} {constraints if constraints > 1 else ''}")
    for vertex in range(1, size + 1):
        if rng.random() < 0.1:
            lines.append("% 1 2 3")
        cells = [rng.randint(0, 9) for _ in range(sized + constraints)]
        for source, neighbour in rows:
            if source == vertex:
                cells += [neighbour, source + neighbour][: 1 + edge_weights]
        lines.append(rng.choice([" ", "\t", "  "]).join(map(str, cells)) + rng.choice(["", " "]))
    ending = rng.choice(["\n", "\r\n", "\r"])
    return (ending.join(lines) + ending).encode(), rows, size
