doc ///
  Key
    NewtonOracle
  Headline
    a client for the numerical oracle for Newton polytopes
  Description
    Text
      This package has the four functions of Brysiewicz's NumericalNP, and leaves their work to a
      newton-oracle server. It needs curl. The environment variables {\tt NEWTON_ORACLE_SERVER}
      (by default {\tt http://127.0.0.1:8080}) and {\tt NEWTON_ORACLE_TOKEN} say how to reach it.
    Pre
      R = CC[x,y,t];
      I = ideal(x*y*t-(x-y-t)^2+3*x+t, x+y^2+t^2);
      witnessForProjection(I, {2}, OracleLocation => "Example");
      witnessToOracle "Example";
      oracleQuery({3,2}, OracleLocation => "Example")  -- {2, 4, 0}
///

doc ///
  Key
    witnessForProjection
    (witnessForProjection, Ideal, List)
    [witnessForProjection, OracleLocation]
    OracleLocation
  Headline
    compute a witness set for a projection that is a hypersurface
  Usage
    witnessForProjection(I, forgotten)
  Inputs
    I:Ideal
      over ZZ, QQ, RR or CC
    forgotten:List
      the variables that the projection forgets, or their indices from 0
    OracleLocation => String
      the folder in which to write {\tt WitnessSet}
///

doc ///
  Key
    witnessToOracle
    (witnessToOracle, String)
    [witnessToOracle, PointChoice]
    [witnessToOracle, TargetChoice]
    [witnessToOracle, NPConfigs]
    PointChoice
    TargetChoice
    NPConfigs
  Headline
    choose the line along which the oracle tracks
  Usage
    witnessToOracle location
  Inputs
    location:String
      the folder that was given to @TO witnessForProjection@
    PointChoice => List
      the vectors a and b of the line as - b, or "random"
    TargetChoice => List
      the ratios of b to a, or "random"; by default they are roots of unity
    NPConfigs => List
      settings of the tracker, such as {\tt "MaxNumberSteps" => 5000}
///

doc ///
  Key
    oracleQuery
    (oracleQuery, List)
    Certainty
    Epsilon
    MinTracks
    MaxTracks
    StepResolution
    MakeSageFile
  Headline
    tell which face of the Newton polytope a direction exposes
  Usage
    oracleQuery direction
  Inputs
    direction:List
  Outputs
    :List
      the exposed vertex of the homogenised polytope, or the coordinate-wise minimum of the exposed
      face; else one of the strings "EEP", "Reached MaxTracks" and "Undecided: ..."
  Description
    Text
      A direction exposes the face on which it is largest. Each call writes
      {\tt OracleCallSummary}, and with {\tt MakeSageFile => true} also {\tt SageFile}, to a new
      folder in {\tt OracleCalls} under the {\tt OracleLocation}.

      No option needs tuning. {\tt Certainty} is the digits of evidence needed to call a path
      converged, and {\tt Epsilon} how near a target counts as at it. Convergence is judged from
      checkpoint {\tt MinTracks} to checkpoint {\tt MaxTracks}, and t grows by the factor
      {\tt StepResolution} between two of them.
///

doc ///
  Key
    tropicalMembership
    (tropicalMembership, Ideal, List)
    [tropicalMembership, Strategy]
  Headline
    test whether a direction lies in a tropical variety
  Usage
    tropicalMembership(I, direction)
  Inputs
    I:Ideal
    direction:List
    Strategy => String
      "projections" asks each coordinate projection, and can be true for a direction that is no
      member; "degeneration" cannot
  Outputs
    :Boolean
      or a string if that is undecided
  Description
    Text
      It takes the options of @TO oracleQuery@ and writes the same files, with one {\tt SageFile}
      for each projection.
///
