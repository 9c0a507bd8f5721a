-- Run by ardour7-lua (see ardour.ts): WORK create|check RATE [NAME=VALUE...]
--   create: make WORK/s, insert the plugin, set the parameters, save.
--   check:  reopen it, verify that the parameters survived, save again.
local work, mode, rate = arg[1], arg[2], tonumber(arg[3])
local API = ARDOUR.LuaAPI
local function need(ok, ...) if not ok then error(string.format(...), 0) end return ok end

-- Call f(index, value, descriptor) for each NAME=VALUE argument.
local function each_setting(proc, f)
	local plugin, by_name, names = proc:to_insert():plugin(0), {}, {}
	for i = 0, plugin:parameter_count() - 1 do
		local name = plugin:parameter_label(i)
		if name ~= "hidden" and plugin:parameter_is_input(i) then
			by_name[name], names[#names + 1] = i, name
		end
	end
	for n = 4, #arg do
		local name, text = arg[n]:match("^(.+)=(.*)$")
		local value = need(tonumber(text or ""), "expected NAME=NUMBER, got '%s'", arg[n])
		local i = need(by_name[name], "no parameter '%s' (have: %s)", name, table.concat(names, ", "))
		local _, out = plugin:get_parameter_descriptor(i, ARDOUR.ParameterDescriptor())
		f(i, value, out[2])
	end
end

local steps = {}

function steps.create()
	need(create_session(work .. "/s", "s", rate), "cannot create a session at %s Hz", rate)
	local info -- Ardour also lists the system's plugins; ours is under WORK
	for p in API.list_plugins():iter() do
		if p.type == ARDOUR.PluginType.VST3 and p.path:find(work, 1, true) then info = info or p end
	end
	need(info, "the plugin is missing from Ardour's plugin list")
	local track = Session:new_audio_track(2, 2, nil, 1, "Test",
		ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false):front()
	for c = 0, 1 do -- a headless session does not wire tracks to the master bus
		track:output():audio(c):connect(Session:master_out():input():audio(c):name())
	end
	local proc = API.new_plugin(Session, info.unique_id, ARDOUR.PluginType.VST3, "")
	need(not proc:isnil(), "cannot instantiate '%s'", info.name)
	need(track:add_processor_by_index(proc, 0, nil, true) == 0, "cannot insert '%s'", info.name)
	each_setting(proc, function(i, value, d)
		need(API.set_processor_param(proc, i, value),
			"%s=%g is outside %g..%g", d.label, value, d.lower, d.upper)
	end)
	-- Changes reach the plugin, and so its state, only in a process() call. A cycle may pass the track by
	-- while the session is rewired, and Ardour does not tell when that is over, so this waits for many.
	need(API.wait_for_process_callback(24, 60000), "the audio engine does not run")
end

function steps.check()
	need(load_session(work .. "/s", "s"), "cannot reopen the session")
	local proc = Session:route_by_name("Test"):nth_plugin(0)
	need(not proc:isnil() and not proc:to_insert():isnil(), "the plugin did not load on reopening")
	each_setting(proc, function(i, value, d)
		local got = API.get_processor_param(proc, i)
		need(math.abs(got - value) <= 1e-4 * (d.upper - d.lower),
			"%s was set to %g but is %g after reopening", d.label, value, got)
	end)
end

local ok, err = pcall(function()
	steps[mode]()
	need(Session:save_state("", false, false, false, false, false) == 0, "cannot save the session")
end)
collectgarbage() -- let go of the plugin before its session
if Session then close_session() end
local verdict = io.open(work .. "/verdict", "w")
verdict:write(ok and "ok" or tostring(err))
verdict:close()
