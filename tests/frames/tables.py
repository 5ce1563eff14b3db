"""Made-up tables in the layouts that people have, each around a random graph."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

ID_STYLES = {
    "dense": lambda ids: ids,
    "sparse": lambda ids: (ids + 7) ** 2 * 7919 + ids % 5,
    "text": lambda ids: np.char.add("acct", ids.astype(str)).astype(object),
}


@dataclass
class Maker:
    """A graph's two ends `u` and `v`, and columns to put beside them."""

    rng: np.random.Generator
    ends: np.ndarray
    style: str

    @classmethod
    def of(cls, seed, rows, style, vertices=None, loops=False):
        """Uniform or skewed, and shuffled, sorted or with the lower id first, by the seed."""
        rng = np.random.default_rng(seed)
        vertices = vertices or max(5, int(rows**0.7))
        ends = (vertices * rng.random((2, rows)) ** (1 + seed % 2)).astype(np.int64)
        if not loops:
            ends[1] = (ends[1] + (ends[0] == ends[1])) % vertices
        ends[:, :3] = [[0, 1, 2], [1, 2, 0]]
        if seed % 3 == 1:
            ends = np.sort(ends, axis=0)
        order = np.lexsort(ends[::-1]) if seed % 4 > 1 else rng.permutation(rows)
        return cls(rng, ends[:, order], style)

    @property
    def rows(self):
        return self.ends.shape[1]

    @property
    def u(self):
        return ID_STYLES[self.style](self.ends[0])

    @property
    def v(self):
        return ID_STYLES[self.style](self.ends[1])

    def counter(self, start=0):
        return np.arange(self.rows) + start

    def key(self):
        return np.char.add("t", self.rng.permutation(self.rows).astype(str)).astype(object)

    def integers(self, low, high):
        return self.rng.integers(low, high + 1, self.rows)

    def amount(self):
        return np.round(self.rng.lognormal(3, 1, self.rows), 2)

    def count(self):
        return self.rng.geometric(0.3, self.rows)

    def epoch(self):
        return 1_600_000_000 + np.cumsum(self.integers(0, 40))

    def date(self):
        return pd.Timestamp("2020-01-01") + pd.to_timedelta(self.integers(0, 400), "D")

    def date_text(self):
        return np.datetime_as_string(self.date().to_numpy(), "D").astype(object)

    def flag(self):
        return self.rng.random(self.rows) < 0.3

    def one_of(self, *values):
        return np.array(values, object)[self.integers(0, len(values) - 1)]

    def labels(self, prefix, count):
        return np.char.add(prefix, self.integers(0, count - 1).astype(str)).astype(object)

    def trait(self, side, count, prefix=None):
        """Something that each vertex has one of, such as a country or an age."""
        values = 18 + (self.ends[side] * 2654435761 >> 7) % count
        return values if prefix is None else np.char.add(prefix, values.astype(str)).astype(object)


def table(titles, *columns):
    """A frame, and the positions of its source and destination, marked < and > in `titles`."""
    marked = titles.split(",")
    frame = pd.DataFrame(dict(enumerate(columns)))
    frame.columns = [title.lstrip("<>") for title in marked]
    ids = tuple(next(at for at, t in enumerate(marked) if t[:1] == mark) for mark in "<>")
    return frame, ids


def _ports(m):
    return m.integers(1024, 1100), m.one_of(80, 443, 1030, 1050).astype(int)


def _years(m):
    start = m.integers(1990, 2010)
    return start, start + m.integers(0, 9)


def _traits(m, count, prefix=None):
    return m.trait(0, count, prefix), m.trait(1, count, prefix)


def _ratings(m):
    return m.integers(1, 5), m.integers(1, 5)


KINDS = {
    "payments": lambda m: table("txn_id,<payer,>payee,amount", m.key(), m.u, m.v, m.amount()),
    "receiver first": lambda m: table("date,>receiver,<sender", m.date_text(), m.v, m.u),
    "mobile money": lambda m: table(
        "step,type,amount,<nameOrig,oldbalanceOrg,>nameDest,oldbalanceDest,isFraud",
        *(m.integers(1, 9), m.one_of("CASH", "DEBIT"), m.amount(), m.u, m.amount()),
        *(m.v, m.amount(), m.integers(0, 1)),
    ),
    "blockchain": lambda m: table(
        "hash,nonce,block_number,<from_address,>to_address,value",
        *(m.key(), m.count(), m.counter(10**7) // 3, m.u, m.v, m.integers(0, 10**15)),
    ),
    "banks and accounts": lambda m: table(
        "Timestamp,From Bank,<From Account,To Bank,>To Account",
        *(m.date(), m.trait(0, 4), m.u, m.trait(1, 4), m.v),
    ),
    "flows": lambda m: table("src_port,dst_port,<src_ip,>dst_ip", *_ports(m), m.u, m.v),
    "netflow": lambda m: table(
        "StartTime,Dur,Proto,<SrcAddr,Sport,>DstAddr,Dport",
        *(m.date(), m.amount(), m.one_of("tcp", "udp"), m.u, _ports(m)[0], m.v, _ports(m)[1]),
    ),
    "zeek": lambda m: table(
        "ts,uid,<id.orig_h,id.orig_p,>id.resp_h,id.resp_p",
        *(m.epoch() + 0.5, m.key(), m.u, _ports(m)[0], m.v, _ports(m)[1]),
    ),
    "flights": lambda m: table(
        "Year,Month,DepTime,ArrTime,Carrier,<Origin,>Dest,OriginState,DestState",
        *(m.integers(2008, 2008), m.integers(1, 12), m.integers(0, 2359), m.integers(0, 2359)),
        *(m.labels("c", 9), m.u, m.v, *_traits(m, 4, "s")),
    ),
    "routes": lambda m: table(
        "airline,airline ID,<source airport,source airport id,>destination airport,"
        "destination airport id",
        *(m.labels("c", 1), m.integers(9, 9), m.u, m.ends[0] + 500, m.v, m.ends[1] + 500),
    ),
    "bicycles": lambda m: table(
        "ride_id,started_at,ended_at,start_station_name,<start_station_id,end_station_name,"
        ">end_station_id",
        *(m.key(), m.date(), m.date(), m.trait(0, 999, "n"), m.u, m.trait(1, 999, "n"), m.v),
    ),
    "taxis": lambda m: table(
        "VendorID,passenger_count,<PULocationID,>DOLocationID",
        *(m.integers(1, 2), m.integers(1, 4), m.u, m.v),
    ),
    "migration": lambda m: table(
        "year,<origin_country,>destination_country,n", m.integers(1990, 2020), m.u, m.v, m.count()
    ),
    "citations": lambda m: table("oci,<citing,>cited,creation", m.key(), m.u, m.v, m.date_text()),
    "papers": lambda m: table("id,<paper_id,>cited_paper_id", m.counter(1), m.u, m.v),
    "friends": lambda m: table("id,<user_id,>friend_id,since", m.counter(1), m.u, m.v, m.date()),
    "friends' ages": lambda m: table("age1,age2,<user1,>user2", *_traits(m, 60), m.u, m.v),
    "friends' cities": lambda m: table(
        "<user,>friend,from_city,to_city", m.u, m.v, *_traits(m, 3, "c")
    ),
    "mutual ratings": lambda m: table("given,received,<rater,>ratee", *_ratings(m), m.u, m.v),
    "ratings after": lambda m: table("<who,>whom,given,received", m.u, m.v, *_ratings(m)),
    "jobs from and to": lambda m: table("<employee,>boss,from,to", m.u, m.v, m.date(), m.date()),
    "dates as text": lambda m: table(
        "from,to,<employee,>boss", m.date_text(), m.date_text(), m.u, m.v
    ),
    "years": lambda m: table("<employee,>boss,from,to", m.u, m.v, *_years(m)),
    "start and end": lambda m: table("<a,>b,start,end", m.u, m.v, m.epoch(), m.epoch() + 10**7),
    "data source": lambda m: table(
        "<user,>friend,source,target", m.u, m.v, m.one_of("web", "app"), m.flag()
    ),
    "triples": lambda m: table("<head,relation,>tail", m.u, m.labels("r", 4), m.v),
    "short triples": lambda m: table("<s,p,>o", m.u, m.labels("r", 4), m.v),
    "mail": lambda m: table("subject,<sender,>recipient", m.labels("re ", 40), m.u, m.v),
    "contacts": lambda m: table("t,<i,>j,Ci,Cj", m.counter(1) * 20, m.u, m.v, *_traits(m, 3, "c")),
    "matches": lambda m: table(
        "date,<home_team,>away_team,home_score,away_score", m.date(), m.u, m.v, *_ratings(m)
    ),
    "proteins": lambda m: table(
        "#BioGRID Interaction ID,<Gene Interactor A,>Gene Interactor B,Score",
        *(m.counter(103), m.u, m.v, m.amount()),
    ),
    "social benchmark": lambda m: table(
        "creationDate,<Person1.id,>Person2.id", m.epoch(), m.u, m.v
    ),
    "neo4j": lambda m: table("<:START_ID(P),since:int,>:END_ID(P)", m.u, _years(m)[0], m.v),
    "neptune": lambda m: table("~id,<~from,>~to,~label", m.counter(), m.u, m.v, m.labels("e", 1)),
    "merged": lambda m: table("project,<member_x,>member_y", m.integers(0, 30), m.u, m.v),
    "saved index": lambda m: table("Unnamed: 0,<p,>q", m.counter(), m.u, m.v),
    "reset twice": lambda m: table("level_0,index,<p,>q", m.counter(), m.counter(), m.u, m.v),
    "weight first": lambda m: table("weight,<p,>q", m.count(), m.u, m.v),
    "weight last": lambda m: table("<p,>q,r", m.u, m.v, m.count()),
    "layers": lambda m: table("layer,<node,>other,w", m.integers(1, 2), m.u, m.v, m.count()),
    "goals": lambda m: table("<p,>q,home,away", m.u, m.v, m.integers(0, 4), m.integers(0, 4)),
    "timetable": lambda m: table("<p,>q,dep,arr", m.u, m.v, m.epoch(), m.epoch() + 10**5),
    "ledger": lambda m: table("<p,>q,debit,credit", m.u, m.v, m.count(), m.count()),
    "ages first": lambda m: table("age_a,age_b,<a,>b", *_traits(m, 60), m.u, m.v),
    "types first": lambda m: table("src_type,dst_type,<x_id,>y_id", *_traits(m, 3, "t"), m.u, m.v),
    "calls": lambda m: table("call,<a_party,>b_party,secs", m.key(), m.u, m.v, m.count()),
    "reviews": lambda m: table("pr,<author,>reviewer", m.counter(500), m.u, m.v),
    "channel": lambda m: table("<author,channel,>mentioned", m.u, m.labels("#", 3), m.v),
    "comments": lambda m: table("comment_id,<author,>parent_author", m.counter(1), m.u, m.v),
    "untitled key": lambda m: table("c0,<c1,>c2", m.counter(1), m.u, m.v),
    "nothing after": lambda m: table("<p,>q,r", m.u, m.v, np.full(m.rows, np.nan)),
    "nothing before": lambda m: table("r,<p,>q", np.full(m.rows, np.nan), m.u, m.v),
    "transfers": lambda m: table(
        "transfer_id,<account,>counterparty,cents", m.counter(1), m.u, m.v, m.integers(1, 500)
    ),
    "one title twice": lambda m: table(
        "From Bank,<Account,To Bank,>Account.1", m.trait(0, 4), m.u, m.trait(1, 4), m.v
    ),
    "coauthors": lambda m: table("paper,<author,>coauthor", m.counter() // 3, m.u, m.v),
    "commuters": lambda m: table("<w_geocode,>h_geocode,S0,S1", m.u, m.v, m.count(), m.count()),
    "chess": lambda m: table("round,<white,>black", m.integers(1, 9), m.u, m.v),
    "names beside ids": lambda m: table(
        "<id,name,>friend_id,friend_name", m.u, m.trait(0, 10**6, "n"), m.v, m.trait(1, 10**6, "n")
    ),
    "in german": lambda m: table("Datum,<Absender,>Empfänger", m.date_text(), m.u, m.v),
}


def _channel_and_country(m):
    return m.one_of("call", "sms"), m.one_of("US", "FR", "DE")


MISLEADING = {
    "channel last": lambda m: table(
        "<user,>other,source,target", m.u, m.v, *_channel_and_country(m)
    ),
    "channel first": lambda m: table(
        "source,target,<user,>other", *_channel_and_country(m), m.u, m.v
    ),
    "channel and page": lambda m: table(
        "<p,>q,source,target", m.u, m.v, m.labels("site", 30), m.labels("page", 900)
    ),
    "class to predict": lambda m: table(
        "<a_id,>b_id,source,target", m.u, m.v, m.integers(1, 3), m.integers(0, 1)
    ),
    "exchanges": lambda m: table(
        "<trader,>counterparty,from,to", m.u, m.v, m.labels("cur", 4), m.labels("cur", 4)
    ),
    "time steps": lambda m: table("g,<p,>q", m.counter() // 3, m.u, m.v),
    "web log": lambda m: table(
        "ip,time,<referrer,>url,status", m.labels("ip", 50), m.epoch(), m.u, m.v, m.count()
    ),
}
"""Layouts that allow another reading, so that a refusal is right too."""

DECOYS = {
    "counter": lambda m: [m.counter(m.rng.integers(2))],
    "key": lambda m: [m.key()],
    "amount": lambda m: [m.amount()],
    "cents": lambda m: [(m.amount() * 100).astype(int)],
    "count": lambda m: [m.count()],
    "epoch": lambda m: [m.epoch()],
    "date": lambda m: [m.date()],
    "date as text": lambda m: [m.date_text()],
    "year": lambda m: [m.integers(1990, 2020)],
    "flag": lambda m: [m.flag()],
    "type": lambda m: [m.labels("type", 3)],
    "layer": lambda m: [m.integers(1, 3)],
    "constant": lambda m: [m.integers(1, 1)],
    "ratings": _ratings,
    "ages": lambda m: _traits(m, 50),
    "countries": lambda m: _traits(m, 5, "c"),
    "years": _years,
    "percent": lambda m: [m.integers(1, 100)],
    "stars": lambda m: [m.integers(1, 5)],
    "ages of others": lambda m: [m.integers(18, 80), m.integers(18, 80)],
    "currencies": lambda m: [m.labels("cur", 4), m.labels("cur", 4)],
}


def with_decoys(maker, shuffle=True):
    """The graph among a few decoys, without titles; the ids' positions; the decoys' names."""
    chosen = maker.rng.choice(list(DECOYS), maker.rng.integers(1, 5), replace=False).tolist()
    columns = [maker.u, maker.v, *(column for name in chosen for column in DECOYS[name](maker))]
    order = maker.rng.permutation(len(columns)).tolist() if shuffle else range(len(columns))
    frame = pd.DataFrame({at: columns[original] for at, original in enumerate(order)})
    return frame, (order.index(0), order.index(1)), chosen
