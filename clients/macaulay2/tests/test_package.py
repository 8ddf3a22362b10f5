import os
import socket
import subprocess
from pathlib import Path

import pytest

SEXTIC = """
R=CC[x,y,t];
I=ideal(x*y*t-(x-y-t)^2+3*x+t,x+y^2+t^2);
witnessForProjection(I,{2},OracleLocation=>"Example");
"""
ASK = 'print oracleQuery({3,2},OracleLocation=>"Example");'


@pytest.fixture
def macaulay2(server, tmp_path):
    """Runs a script in an empty folder, and gives the lines of its output and then its errors."""

    def run(script, *, url=server.url, token="", fails=False):
        package = Path(__file__).parents[1]
        prelude = f'path = prepend("{package}/", path);\nloadPackage("NewtonOracle");\n'
        (tmp_path / "script.m2").write_text(prelude + script + "\n")
        ended = subprocess.run(
            ["M2", "--script", "script.m2"],
            cwd=tmp_path,
            env={**os.environ, "NEWTON_ORACLE_SERVER": url, "NEWTON_ORACLE_TOKEN": token},
            capture_output=True,
            text=True,
        )
        assert (ended.returncode != 0) == fails, ended.stderr
        return ended.stdout.splitlines(), ended.stderr

    return run


def test_the_papers_first_example(macaulay2, tmp_path):
    output, _ = macaulay2(
        SEXTIC
        + """
        witnessToOracle("Example") ;
        print oracleQuery({3,2},OracleLocation=>"Example",MakeSageFile=>true)
        print oracleQuery({1,1/2},OracleLocation=>"Example")
        print oracleQuery({0,0},OracleLocation=>"Example")
        print oracleQuery({-0.3,-sqrt 2},OracleLocation=>"Example",
            Certainty=>9,Epsilon=>0.01,MinTracks=>2)
        print oracleQuery({3,2},OracleLocation=>"Example",MaxTracks=>1,StepResolution=>1.01)
        """
    )
    assert output == ["{2, 4, 0}", "{2, 0, 0}", "EEP", "{1, 0, 5}", "Reached MaxTracks"]
    calls = tmp_path / "Example" / "OracleCalls"
    assert "the vertex (2, 4)" in (calls / "Call0" / "OracleCallSummary").read_text()
    assert "animate(" in (calls / "Call0" / "SageFile").read_text()
    assert [file.name for file in (calls / "Call1").iterdir()] == ["OracleCallSummary"]
    assert "Epsilon            0.01" in (calls / "Call3" / "OracleCallSummary").read_text()


def test_the_papers_second_example(macaulay2):
    output, _ = macaulay2(
        """
        R=QQ[x,y,z];
        I=ideal {x*z+4*y*z-z^2+3*x-12*y+5*z,x*y-4*y^2+y*z+x+2*y-z};
        J=ideal{x*y-3*x*z+3*y*z-1,3*x*z^2-12*y*z^2+x*z+4*y*z+5*z-1};
        directions:={{1,1,1},{1,1,-1},{1,-1,1},
        {1,-1,-1},{-1,1,1},{-1,1,-1},{-1,-1,1},{-1,-1,-1}};
        print apply(directions,d->tropicalMembership(J,d))
        print apply(directions,d->tropicalMembership(I,d))
        I'=ideal apply(I_*,f->sub(f,{x=>x*y*z,y=>y,z=>z}));
        J'=ideal apply(J_*,f->sub(f,{x=>x*y*z,y=>y,z=>z}));
        directions'=apply(directions,d->{d#0-d#1-d#2,d#1,d#2})
        print apply(directions',d->tropicalMembership(I',d))
        print apply(directions',d->tropicalMembership(J',d))
        """
    )
    assert output == [
        "{true, true, true, true, true, true, true, true}",
        "{true, true, true, true, true, true, true, true}",
        "{false, true, true, false, true, false, false, true}",
        "{true, false, false, true, false, true, true, false}",
    ]


def test_membership_takes_a_strategy_and_writes_its_files(macaulay2, tmp_path):
    output, _ = macaulay2(
        """
        R=QQ[x,y,z];
        I=ideal(x+y+1, x+2*z+3);
        print tropicalMembership(I, {1,1,1}, MakeSageFile=>true)
        print tropicalMembership(I, {2,1,1}, MakeSageFile=>true, Strategy=>"degeneration")
        print tropicalMembership(I, {1,1,1}, MaxTracks=>1, StepResolution=>1.01)
        """
    )
    assert output == ["true", "false", "Reached MaxTracks"]
    calls = tmp_path / "OracleFiles" / "OracleCalls"
    assert len({file.read_text() for file in calls.glob("Call0/SageFile?")}) == 3
    assert "degeneration" in (calls / "Call1" / "OracleCallSummary").read_text()
    assert "animate(" in (calls / "Call1" / "SageFile").read_text()


def test_lines_and_tracker_settings_reach_the_server(macaulay2):
    output, errors = macaulay2(
        SEXTIC
        + """
        needsPackage "JSON"
        stored = () -> fromJSON get "Example/Oracle/witness-set.json"
        witnessToOracle("Example", TargetChoice=>{2*ii,-1/2},
            NPConfigs=>{MaxNumberSteps=>5000, {"MPType",2}});
        print((stored())#"line"#"targets", (stored())#"tracker"#"max_steps")
        witnessToOracle("Example", PointChoice=>{{1,ii},{3,2*ii}});
        print (stored())#"line"#"targets"
        witnessToOracle("Example", TargetChoice=>"random");
        print (stored())#"line_choice"
        """
        + ASK
    )
    assert output == ["({{0, 2}, {-.5, 0}}, 5000)", "{{3, 0}, {2, 0}}", "random", "{2, 4, 0}"]
    assert "no setting MPType" in errors


def test_rings_coefficients_and_folders_of_any_kind(macaulay2, tmp_path):
    output, _ = macaulay2(
        """
        ask = (I, forgotten, direction) -> (
            folder := "it's $(touch run) \\"here\\"";
            witnessForProjection(I, forgotten, OracleLocation=>folder);
            witnessToOracle folder;
            print oracleQuery(direction, OracleLocation=>folder))
        R = QQ[p_{1,2},q',t]; ask(ideal(p_{1,2}-t^2/3, q'-t^3, 0), {t}, {1,0})
        R = ZZ[x_1,x_(1,2)]; ask(ideal(x_1^2-7*x_(1,2)), {}, {0,1})
        R = CC[x,y]; ask(ideal(ii*x^2 + 1e-20*y^3 - 2.5), {}, {1,1})
        -- This is a square, of degree 1 once reduced, only if 0.1 is read as 1/10.
        R = RR[x,y]; ask(ideal((x+0.1*y)^2), {}, {1,0})
        """
    )
    assert output == ["{3, 0, 0}", "{0, 1, 1}", "{0, 3, 0}", "{1, 0, 0}"]
    assert not (tmp_path / "run").exists()


def test_another_server_takes_over_from_the_files(macaulay2, own_server):
    macaulay2(SEXTIC + 'witnessToOracle "Example"')
    assert macaulay2(ASK, url=own_server().url)[0] == ["{2, 4, 0}"]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (SEXTIC + 'witnessToOracle "Example"' + SEXTIC + ASK, "call witnessToOracle"),
        (SEXTIC + "witnessForProjection(I,{3})", "indices from 0 to 2, but got 3"),
        (SEXTIC + "witnessForProjection(I,{})", "not_a_hypersurface: "),
        ("R=ZZ/7[x,y]; witnessForProjection(ideal(x-y),{})", "over ZZ, QQ, RR or CC"),
    ],
    ids=["stale oracle", "index", "problem", "ring"],
)
def test_errors_name_their_cause(macaulay2, script, message):
    assert message in macaulay2(script, fails=True)[1]


def test_an_absent_server_is_named(macaulay2):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        assert f"cannot reach newton-oracle at {url}" in macaulay2(SEXTIC, url=url, fails=True)[1]


def test_a_token_is_sent(macaulay2, own_server):
    server = own_server()
    server.stop()
    token = server.create_token("someone")
    server.start()
    script = SEXTIC + 'witnessToOracle "Example";' + ASK
    assert "unauthorized: " in macaulay2(script, url=server.url, token='wr"ong', fails=True)[1]
    assert macaulay2(script, url=server.url, token=token)[0] == ["{2, 4, 0}"]


def test_the_documentation_builds(macaulay2, tmp_path):
    macaulay2(
        """installPackage("NewtonOracle", InstallPrefix=>currentDirectory(),
            MakeInfo=>false, MakeLinks=>false)"""
    )
    [page] = tmp_path.rglob("_oracle__Query.html")
    assert "Reached MaxTracks" in page.read_text()
